using System.Reactive.Concurrency;
using System.Reactive.Linq;

namespace Regen.Streaming;

/// <summary>
/// The operators of <see cref="IntervalOperators"/> for durations. Results are in milliseconds, or in the options'
/// <see cref="MonitorOptions.Unit"/>, so a rule such as <c>p95&gt;200ms</c> works as it is.
/// </summary>
public static class DurationOperators
{
    /// <summary>Publishes intervals for the durations.</summary>
    /// <exception cref="ArgumentException">An option is not valid, or the unit is not one of time.</exception>
    public static IObservable<IntervalEstimate> ConfidenceIntervals(this IObservable<TimeSpan> source, MonitorOptions options) =>
        source.ConfidenceIntervals(options, DefaultScheduler.Instance);

    /// <summary>Publishes intervals for the durations, with the timers and the clock of <paramref name="scheduler"/>.</summary>
    /// <inheritdoc cref="ConfidenceIntervals(IObservable{TimeSpan}, MonitorOptions)" path="/exception"/>
    public static IObservable<IntervalEstimate> ConfidenceIntervals(
        this IObservable<TimeSpan> source, MonitorOptions options, IScheduler scheduler)
    {
        ArgumentNullException.ThrowIfNull(source);
        double ticksInUnit = SetUnit(ref options);
        return source.Select(duration => duration.Ticks / ticksInUnit).ConfidenceIntervals(options, scheduler);
    }

    /// <summary>Publishes intervals for each key's own series of durations.</summary>
    /// <inheritdoc cref="ConfidenceIntervals(IObservable{TimeSpan}, MonitorOptions)" path="/exception"/>
    public static IObservable<IntervalEstimate> ConfidenceIntervalsByKey<T>(
        this IObservable<T> source, Func<T, string> key, Func<T, TimeSpan> duration, MonitorOptions options) =>
        source.ConfidenceIntervalsByKey(key, duration, options, DefaultScheduler.Instance);

    /// <summary>Publishes intervals for each key's durations, with the timers and the clock of <paramref name="scheduler"/>.</summary>
    /// <inheritdoc cref="ConfidenceIntervals(IObservable{TimeSpan}, MonitorOptions)" path="/exception"/>
    public static IObservable<IntervalEstimate> ConfidenceIntervalsByKey<T>(
        this IObservable<T> source, Func<T, string> key, Func<T, TimeSpan> duration, MonitorOptions options, IScheduler scheduler)
    {
        ArgumentNullException.ThrowIfNull(duration);
        double ticksInUnit = SetUnit(ref options);
        return source.ConfidenceIntervalsByKey(key, item => duration(item).Ticks / ticksInUnit, options, scheduler);
    }

    /// <summary>Gives the options their unit, and returns its length in ticks.</summary>
    private static double SetUnit(ref MonitorOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        options = options with { Unit = options.Unit ?? "ms" };
        return TimeSpan.TicksPerSecond * Amount.Convert(1, options.Unit, "s")
            ?? throw new ArgumentException($"Unit: must be one of time for durations, such as ms, not '{options.Unit}'.", nameof(options));
    }
}
