using System.Reactive.Concurrency;
using System.Reactive.Linq;

namespace Regen.Streaming;

/// <summary>Rx operators that end in a decision. They keep the contract of <see cref="IntervalOperators"/>.</summary>
public static class DecisionOperators
{
    private const string SideLabel = "side";
    private const string Baseline = "baseline";
    private const string Candidate = "candidate";

    /// <summary>Takes values until a 95% interval for their mean is narrow enough, then gives it and completes.</summary>
    public static IObservable<IntervalEstimate> UntilPrecise(this IObservable<double> source, Tolerance precision) =>
        source.UntilPrecise(precision, new EstimatorOptions());

    /// <summary>
    /// Takes values until every result has been ok, with a half-width within <paramref name="precision"/>, for at least the last
    /// quarter of the run; then gives the results and completes. If the source ends first, those too wide say what is
    /// <see cref="IntervalEstimate.Needed"/>.
    /// </summary>
    public static IObservable<IntervalEstimate> UntilPrecise(this IObservable<double> source, Tolerance precision, EstimatorOptions options)
    {
        ArgumentNullException.ThrowIfNull(precision);
        return source.ConfidenceIntervals(IntervalOperators.Monitor(options, Refresh.AtEnd) with { Precision = precision });
    }

    /// <summary>
    /// Compares two streams of values at each refresh. Their means and shares are paired if the values arrive interleaved. Unless
    /// the refresh is <see cref="Refresh.AtEnd"/>, verdicts allow for repeated looks, so you may stop at the first that is not unsure.
    /// </summary>
    public static IObservable<Comparison> CompareWith(
        this IObservable<double> baseline, IObservable<double> candidate, MonitorOptions options) =>
        baseline.CompareWith(candidate, options, DefaultScheduler.Instance);

    /// <summary>Compares two streams of values, with the timers and the clock of <paramref name="scheduler"/>.</summary>
    public static IObservable<Comparison> CompareWith(
        this IObservable<double> baseline, IObservable<double> candidate, MonitorOptions options, IScheduler scheduler)
    {
        ArgumentNullException.ThrowIfNull(baseline);
        ArgumentNullException.ThrowIfNull(candidate);
        ArgumentNullException.ThrowIfNull(options);
        IObservable<(string Side, double Value)> both =
            baseline.Select(value => (Baseline, value)).Merge(candidate.Select(value => (Candidate, value)));
        options = options with { By = new(SideLabel, Baseline) { MayTakeTurns = true } };
        return Compare(both, item => item.Side, item => item.Value, options, scheduler);
    }

    /// <summary>Compares the sides of one stream, as a live canary: every side but <paramref name="baseline"/> is a candidate.</summary>
    public static IObservable<Comparison> CompareBy<T>(
        this IObservable<T> source, Func<T, string> side, string baseline, Func<T, double> value, MonitorOptions options) =>
        source.CompareBy(side, baseline, value, options, DefaultScheduler.Instance);

    /// <summary>Compares the sides of one stream, with the timers and the clock of <paramref name="scheduler"/>.</summary>
    public static IObservable<Comparison> CompareBy<T>(
        this IObservable<T> source, Func<T, string> side, string baseline, Func<T, double> value, MonitorOptions options,
        IScheduler scheduler)
    {
        ArgumentNullException.ThrowIfNull(side);
        ArgumentNullException.ThrowIfNull(value);
        ArgumentNullException.ThrowIfNull(options);
        return Compare(source, side, value, options with { By = new(SideLabel, baseline) }, scheduler);
    }

    private static IObservable<Comparison> Compare<T>(
        IObservable<T> source, Func<T, string> side, Func<T, double> value, MonitorOptions options, IScheduler scheduler)
    {
        (options with { By = null }).RefuseGroups("a side has no runs. Use ConfidenceIntervalsByKey, with both labels in the keys");
        AddItem<T> add = IntervalOperators.AddValue(value, options);
        return IntervalOperators.Items(source, options, scheduler, side, add, keysAreSides: true)
            .Select(result => result.Comparison).OfType<Comparison>();
    }
}
