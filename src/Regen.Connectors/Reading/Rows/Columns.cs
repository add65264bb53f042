namespace Regen.Connectors;

/// <summary>The column that plays each part, or -1.</summary>
/// <param name="All">Value, key, time, time of day, state and unit, then the column of each condition.</param>
/// <param name="IsNewestFirst">Whether the rows stand in reverse order.</param>
internal readonly record struct Columns(int[] All, bool IsNewestFirst = false)
{
    public const int FirstCondition = 6;

    public int Value => All[0];

    public int Key => All[1];

    public int Time => All[2];

    /// <summary>The time of day, where the time column holds only the date.</summary>
    public int Clock => All[3];

    public int State => All[4];

    /// <summary>The value's unit, where that has a column of its own and varies.</summary>
    public int Unit => All[5];
}
