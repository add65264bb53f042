using System.Reactive.Concurrency;
using System.Reactive.Linq;

namespace Regen.Streaming;

/// <summary>Rx operators that turn measurements into confidence intervals in one call.</summary>
/// <remarks>
/// Each subscription has its own state. Each refresh gives one result for each statistic, and a last one precedes
/// completion. Bad options throw at the call; an error in the source or in a callback ends the stream with
/// <c>OnError</c>. Counted results are made on the producer's thread. Timed ones are made on the scheduler, from
/// a copy, while the producer carries on.
/// </remarks>
public static class IntervalOperators
{
    private const string HasNoKeys = "the stream has no keys. Use CompareBy, or ConfidenceIntervalsByKey with labels in the keys";

    /// <summary>Publishes a 95% interval for the mean of the values, at a cut learned from them.</summary>
    public static IObservable<IntervalEstimate> ConfidenceIntervals(this IObservable<double> source, Refresh refresh) =>
        source.ConfidenceIntervals(new EstimatorOptions(), refresh);

    /// <summary>Publishes intervals for the values.</summary>
    public static IObservable<IntervalEstimate> ConfidenceIntervals(
        this IObservable<double> source, EstimatorOptions options, Refresh refresh) =>
        source.ConfidenceIntervals(Monitor(options, refresh));

    /// <summary>Publishes intervals for the values, with alerts and notice of silence.</summary>
    public static IObservable<IntervalEstimate> ConfidenceIntervals(this IObservable<double> source, MonitorOptions options) =>
        source.ConfidenceIntervals(options, DefaultScheduler.Instance);

    /// <summary>Publishes intervals for the values, with the timers and the clock of <paramref name="scheduler"/>.</summary>
    public static IObservable<IntervalEstimate> ConfidenceIntervals(
        this IObservable<double> source, MonitorOptions options, IScheduler scheduler)
    {
        Check(source, options, scheduler);
        options.RefuseGroups(HasNoKeys);
        return options.Estimator.NeedsTime || options.Estimator.NeedsItems
            ? Items(source, options, scheduler, key: null, static (ingest, series, value) => ingest.Add(series, value))
            : Observable.Create<IntervalEstimate>(observer => new ValueSink(options, new SchedulerClock(scheduler), observer).Run(source));
    }

    /// <summary>Publishes intervals for observations, which may carry their own time and state.</summary>
    public static IObservable<IntervalEstimate> ConfidenceIntervals(this IObservable<Observation> source, MonitorOptions options) =>
        source.ConfidenceIntervals(options, DefaultScheduler.Instance);

    /// <summary>Publishes intervals for observations, with the timers and the clock of <paramref name="scheduler"/>.</summary>
    public static IObservable<IntervalEstimate> ConfidenceIntervals(
        this IObservable<Observation> source, MonitorOptions options, IScheduler scheduler) =>
        Items(source, options, scheduler, key: null, static (ingest, series, observation) => ingest.Add(series, observation));

    /// <summary>
    /// Publishes intervals for a value of each item. Cuts and statistics on <typeparamref name="T"/> see the item itself.
    /// </summary>
    public static IObservable<IntervalEstimate> ConfidenceIntervals<T>(
        this IObservable<T> source, Func<T, double> value, MonitorOptions options) =>
        source.ConfidenceIntervals(value, options, DefaultScheduler.Instance);

    /// <summary>Publishes intervals for a value of each item, with the timers and the clock of <paramref name="scheduler"/>.</summary>
    public static IObservable<IntervalEstimate> ConfidenceIntervals<T>(
        this IObservable<T> source, Func<T, double> value, MonitorOptions options, IScheduler scheduler)
    {
        ArgumentNullException.ThrowIfNull(value);
        Check(source, options, scheduler);
        return options.Estimator.NeedsItems
            ? Items(source, options, scheduler, key: null, AddValue(value, options))
            : source.Select(value).ConfidenceIntervals(options, scheduler);
    }

    /// <summary>Publishes intervals for each key's own series, up to <see cref="MonitorOptions.MaxSeries"/> of them.</summary>
    public static IObservable<IntervalEstimate> ConfidenceIntervalsByKey<T>(
        this IObservable<T> source, Func<T, string> key, Func<T, double> value, MonitorOptions options) =>
        source.ConfidenceIntervalsByKey(key, value, options, DefaultScheduler.Instance);

    /// <summary>Publishes intervals for each key's own series, with the timers and the clock of <paramref name="scheduler"/>.</summary>
    public static IObservable<IntervalEstimate> ConfidenceIntervalsByKey<T>(
        this IObservable<T> source, Func<T, string> key, Func<T, double> value, MonitorOptions options, IScheduler scheduler)
    {
        ArgumentNullException.ThrowIfNull(key);
        ArgumentNullException.ThrowIfNull(value);
        Check(source, options, scheduler);
        return Items(source, options, scheduler, key, AddValue(value, options));
    }

    /// <summary>Publishes intervals for each key's own series of observations, which may carry their own time and state.</summary>
    public static IObservable<IntervalEstimate> ConfidenceIntervalsByKey<T>(
        this IObservable<T> source, Func<T, string> key, Func<T, Observation> observation, MonitorOptions options) =>
        source.ConfidenceIntervalsByKey(key, observation, options, DefaultScheduler.Instance);

    /// <summary>
    /// Publishes intervals for each key's own series of observations, with the timers and the clock of <paramref name="scheduler"/>.
    /// </summary>
    public static IObservable<IntervalEstimate> ConfidenceIntervalsByKey<T>(
        this IObservable<T> source, Func<T, string> key, Func<T, Observation> observation, MonitorOptions options, IScheduler scheduler)
    {
        ArgumentNullException.ThrowIfNull(key);
        ArgumentNullException.ThrowIfNull(observation);
        Check(source, options, scheduler);
        bool needsItems = options.Estimator.NeedsItems;
        return Items(source, options, scheduler, key, (ingest, series, item) =>
        {
            Observation observed = observation(item);
            ingest.Add(series, needsItems && observed.Item is null ? observed with { Item = item } : observed);
        });
    }

    internal static MonitorOptions Monitor(EstimatorOptions options, Refresh refresh)
    {
        ArgumentNullException.ThrowIfNull(options);
        ArgumentNullException.ThrowIfNull(refresh);
        return new MonitorOptions { Estimator = options, Refresh = refresh };
    }

    internal static IObservable<IntervalEstimate> Items<T>(
        IObservable<T> source, MonitorOptions options, IScheduler scheduler, Func<T, string>? key, AddItem<T> add,
        bool keysAreSides = false)
    {
        Check(source, options, scheduler);
        if (key is null)
        {
            options.RefuseGroups(HasNoKeys);
        }

        return Observable.Create<IntervalEstimate>(observer =>
        {
            var sink = new ItemSink<T>(options, new SchedulerClock(scheduler), observer, key, add);
            sink.Set.Ingest.KeysAreSides = keysAreSides;
            return sink.Run(source);
        });
    }

    internal static AddItem<T> AddValue<T>(Func<T, double> value, MonitorOptions options) => options.Estimator.NeedsItems
        ? (ingest, series, item) => ingest.Add(series, new Observation(value(item)) { Item = item })
        : (ingest, series, item) => ingest.Add(series, value(item));

    private static void Check(object source, MonitorOptions options, IScheduler scheduler)
    {
        ArgumentNullException.ThrowIfNull(source);
        ArgumentNullException.ThrowIfNull(options);
        ArgumentNullException.ThrowIfNull(scheduler);
        options.Validate();
        if (scheduler is ImmediateScheduler or CurrentThreadScheduler && (options.Refresh.Period ?? options.SweepPeriod) is not null)
        {
            throw new ArgumentException(
                "This scheduler would run the timers on the subscribing thread, and never return. Give another, or refresh by count.",
                nameof(scheduler));
        }
    }
}
