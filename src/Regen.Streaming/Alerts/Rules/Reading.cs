namespace Regen.Streaming;

/// <summary>One row of a series, as a rule sees it.</summary>
internal struct Reading
{
    /// <summary>Its time, which never goes back; 0 if the series has no times.</summary>
    public long Ticks;

    /// <summary>NaN if the row has no usable value.</summary>
    public double Value;

    /// <summary>How many rows it stands for.</summary>
    public double Weight;

    /// <summary>What a ratio divides the value by.</summary>
    public double Denominator;

    public RowOutcome Outcome;

    /// <summary>
    /// For statistics of the values: <see cref="Value"/>, or under time weights the one before, which has lasted until now.
    /// </summary>
    public double WeighedValue;

    /// <summary>The weight of <see cref="WeighedValue"/>.</summary>
    public double ValueWeight;

    /// <summary>Whether its own timestamp was not believed, so that <see cref="Ticks"/> is a guess.</summary>
    public bool IsTimeInDoubt;

    /// <summary>Whether it is dated by its arrival, or not at all.</summary>
    public bool LacksTimestamp;
}
