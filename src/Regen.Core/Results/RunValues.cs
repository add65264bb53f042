namespace Regen;

/// <summary>What is behind an interval across runs.</summary>
/// <param name="Results">One for each run.</param>
/// <param name="Values">One for each run that has a value, in the unit of the interval.</param>
internal sealed record RunValues(ValueList<IntervalEstimate> Results, ValueList<double> Values)
{
    /// <summary>The runs that have no value.</summary>
    public int Empty => Results.Count - Values.Count;

    public string? Explanation { get; init; }
}
