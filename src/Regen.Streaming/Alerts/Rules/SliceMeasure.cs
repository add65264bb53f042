using System.Runtime.CompilerServices;
using Regen.State;

namespace Regen.Streaming;

/// <summary>All that is kept of some rows to judge them by a threshold rule. Their level is the sum over the weight.</summary>
internal record struct Tally(double Sum, double Weight) : IStateful
{
    public void Sync(StateCodec state) => (Sum, Weight) = (state.Synced(1, Sum), state.Synced(2, Weight));
}

/// <summary>
/// Measures a slice of time against a threshold rule. A percentile is measured by the share of values past the threshold,
/// which needs no histogram: <c>p95&gt;200</c> holds if more than 5% are over 200.
/// </summary>
internal sealed class SliceMeasure
{
    private const double GreatestSeverity = 10;

    // A share needs so many rows to be past, so that one error at night pages nobody. Half as many will do if all are.
    private const int FewestRowsPast = 10;

    private readonly AlertRule _rule;
    private readonly StatisticKind _kind;
    private readonly double _parameter;

    // What the level is compared with, and on which side of that it is past.
    private readonly double _limit;
    private readonly bool _isAbove;

    // The limit, moved so that rounding cannot take a level that is exactly on it past it.
    private readonly double _edge;

    public SliceMeasure(AlertRule rule)
    {
        (_rule, _kind, _parameter) = (rule, rule.Estimated!.Kind, rule.Estimated.Parameter);
        (_limit, _isAbove) = IsPercentile ? (rule.IsAbove ? 1 - _parameter : _parameter, true) : (rule.Threshold, rule.IsAbove);
        _edge = _limit + (Math.Abs(_limit) * (_isAbove ? 1e-10 : -1e-10));
    }

    public bool IsPercentile => _kind == StatisticKind.Percentile;

    /// <summary>Whether its weight is the time that has passed, so that a slice with no rows counts too.</summary>
    public bool IsRate => _kind == StatisticKind.Rate;

    /// <summary>Whether the level is the share of rows that are bad, which chance moves a long way in a short slice.</summary>
    public bool IsShareOfBadRows => _isAbove && _kind is StatisticKind.Percentile or StatisticKind.Above or StatisticKind.Errors;

    /// <summary>Whether tallies add up, so that the statistic's interval over the long run describes the same thing.</summary>
    public bool IsAdditive => _kind is not (StatisticKind.Min or StatisticKind.Max or StatisticKind.Growth or StatisticKind.TimeTo);

    public static bool Serves(Statistic? statistic) => statistic?.Kind
        is StatisticKind.Mean or StatisticKind.Ratio or StatisticKind.Percentile or StatisticKind.Above or StatisticKind.Errors
        or StatisticKind.Rate or StatisticKind.Min or StatisticKind.Max or StatisticKind.Growth or StatisticKind.TimeTo;

    /// <summary>The tally of one row. Its sum is NaN if the row says nothing of the statistic.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Tally Of(in Reading reading)
    {
        (double value, double weight) = (reading.WeighedValue, reading.ValueWeight);
        return _kind switch
        {
            StatisticKind.Mean => new(value * weight, weight),
            StatisticKind.Percentile => new(double.IsNaN(value) ? value : _rule.IsPassedBy(value) ? weight : 0, weight),
            StatisticKind.Above => new(double.IsNaN(value) ? value : value > _parameter ? weight : 0, weight),
            StatisticKind.Ratio => new(value * weight, reading.Denominator * weight),
            StatisticKind.Rate => new(reading.Weight, 0),
            StatisticKind.Errors when reading.Outcome == RowOutcome.Unknown => new(double.NaN, 0),
            StatisticKind.Errors => new(reading.Outcome == RowOutcome.Error ? reading.Weight : reading.Weight * 0, reading.Weight),
            _ => new(reading.Value, 1),
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Tally Join(Tally earlier, Tally later) =>
        IsAdditive ? new(earlier.Sum + later.Sum, earlier.Weight + later.Weight)
        : earlier.Weight > 0
            && (_kind == StatisticKind.Min ? earlier.Sum < later.Sum : _kind == StatisticKind.Max && earlier.Sum > later.Sum)
            ? earlier
            : later;

    /// <summary>Positive if the rows are past the threshold. For a share, it counts the bad rows beyond those that are allowed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Excess(Tally rows) => (rows.Sum - (_edge * rows.Weight)) * (_isAbove ? 1 : -1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsPast(Tally rows) => Excess(rows) > 0;

    /// <summary>How many times past the threshold some rows are, from 1 to 10. It is 1 where a ratio means nothing.</summary>
    public double Severity(Tally rows) => TimesPast(rows.Sum / rows.Weight, _limit, _isAbove);

    /// <summary>
    /// For a percentile whose values are all past: how many times past they are; otherwise 1. The share alone could make a median
    /// at most twice past, however high it is.
    /// </summary>
    public double SeverityOfValues(Tally rows, ValueSample? valuesPast) =>
        IsPercentile && valuesPast is not null && rows.Sum == rows.Weight
            ? TimesPast(StatisticOf(rows, valuesPast), _rule.Threshold, _rule.IsAbove)
            : 1;

    /// <summary>
    /// How much rows that are not past speak for a recovery, up to 1. A share that is well past often dips just under its limit by chance.
    /// </summary>
    public double Relief(Tally rows) => IsShareOfBadRows && _limit > 0
        ? Math.Clamp(2 * (1 - (rows.Sum / rows.Weight / _limit)), 0.2, 1)
        : 1;

    /// <summary>Whether rows that are past the threshold are enough of them to page someone.</summary>
    public bool IsEnough(Tally rows) =>
        IsShareOfBadRows ? rows.Sum >= FewestRowsPast || (rows.Sum >= FewestRowsPast / 2 && rows.Sum == rows.Weight)
        : !IsRate || (_isAbove ? rows.Sum >= FewestRowsPast || _limit <= 0 : _limit * rows.Weight >= 3);

    /// <summary>Whether a slice is further past than a healthy series often is by chance: for a share, by three standard errors.</summary>
    public bool IsClearlyPast(Tally rows) =>
        Excess(rows) > (IsShareOfBadRows && _limit > 0 ? 1 + (3 * Math.Sqrt(_limit * rows.Weight)) : 0);

    /// <summary>The statistic of some rows that are past the threshold.</summary>
    /// <param name="rows">Their tally.</param>
    /// <param name="valuesPast">For a percentile: a sample of those values that are past.</param>
    public double StatisticOf(Tally rows, ValueSample? valuesPast)
    {
        double level = rows.Sum / rows.Weight;
        return !IsPercentile ? level : valuesPast?.Quantile(_rule.IsAbove ? 1 - (_limit / level) : _limit / level) ?? double.NaN;
    }

    private static double TimesPast(double level, double limit, bool isAbove) =>
        limit <= 0 ? 1 : Math.Clamp(isAbove ? level / limit : level <= 0 ? GreatestSeverity : limit / level, 1, GreatestSeverity);
}
