namespace Regen;

/// <summary>One measurement, for when its value alone does not say enough.</summary>
/// <param name="Value">What was measured. NaN and infinities are skipped and counted.</param>
public readonly record struct Observation(double Value)
{
    private const long BitsOfOne = 0x3FF0_0000_0000_0000;

    // Stored so that a default instance, which is all zero bits, has a weight of 1.
    private readonly long _weightBits;

    /// <summary>The number that the cut looks at, if that is not the value: the queue's depth, say, when measuring waits.</summary>
    public double? State { get; init; }

    /// <summary>When it was measured. A time earlier than the latest one is held at the latest, and counted.</summary>
    public DateTimeOffset? Time { get; init; }

    /// <summary>For <see cref="Statistic.Ratio"/>: what the value is divided by, 0 or more. The default is 1.</summary>
    public double? Denominator { get; init; }

    /// <summary>
    /// How many times it counts when the options have <see cref="Regen.Weight.Given"/>: 0 or more. The default is 1.
    /// With a weight of NaN the observation is skipped and counted.
    /// </summary>
    public double Weight
    {
        get => BitConverter.Int64BitsToDouble(_weightBits ^ BitsOfOne);
        init => _weightBits = BitConverter.DoubleToInt64Bits(value) ^ BitsOfOne;
    }

    /// <summary>For <see cref="Statistic.Errors"/>: whether what was measured failed. Give a value of NaN if it has none.</summary>
    public bool IsError
    {
        get => Outcome == RowOutcome.Error;
        init => Outcome = value ? RowOutcome.Error : RowOutcome.Success;
    }

    /// <summary>The state as your own type, for cuts and statistics that take a function of it. The default is the value.</summary>
    public object? Item { get; init; }

    internal RowOutcome Outcome { get; init; }
}
