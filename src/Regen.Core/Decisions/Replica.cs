namespace Regen.Decisions;

/// <summary>One replica's part in a pooled result. A replica with no interval has its value for both bounds.</summary>
/// <param name="Result">Of all its values, in the unit of the pool.</param>
/// <param name="Share">Its share of all the replicas' values.</param>
/// <param name="Value">The plain statistic of its values.</param>
internal sealed record Replica(IntervalEstimate Result, double Share, double Value)
{
    private readonly (double Low, double High)? _bounds = Result switch
    {
        { IsExact: true } => (Value, Value),
        { Lower: { } lower, Upper: { } upper } => (Math.Min(lower, Value), Math.Max(upper, Value)),
        _ => ConstantResults.Range(Result, ConstantResults.MayBeShare(Result)),
    };

    public bool HasInterval => _bounds is not null;

    public double Lower => _bounds?.Low ?? Value;

    public double Upper => _bounds?.High ?? Value;
}
