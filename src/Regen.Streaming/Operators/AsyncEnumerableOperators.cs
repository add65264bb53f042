using System.Reactive.Linq;
using System.Runtime.CompilerServices;

namespace Regen.Streaming;

/// <summary>The <see cref="IntervalOperators"/> for an <see cref="IAsyncEnumerable{T}"/>. They give the same results.</summary>
/// <remarks>
/// Each enumeration reads the source afresh, on the thread pool. It gets every result: while 1,024 are unread, the source is not read.
/// </remarks>
public static class AsyncEnumerableOperators
{
    /// <summary>Gives intervals for the values.</summary>
    public static IAsyncEnumerable<IntervalEstimate> ConfidenceIntervals(this IAsyncEnumerable<double> source, MonitorOptions options) =>
        Through(source, values => values.ConfidenceIntervals(options));

    /// <summary>Gives intervals for a value of each item. Cuts and statistics on <typeparamref name="T"/> see the item itself.</summary>
    public static IAsyncEnumerable<IntervalEstimate> ConfidenceIntervals<T>(
        this IAsyncEnumerable<T> source, Func<T, double> value, MonitorOptions options) =>
        Through(source, items => items.ConfidenceIntervals(value, options));

    /// <summary>Gives intervals for each key's own series, up to <see cref="MonitorOptions.MaxSeries"/> of them.</summary>
    public static IAsyncEnumerable<IntervalEstimate> ConfidenceIntervalsByKey<T>(
        this IAsyncEnumerable<T> source, Func<T, string> key, Func<T, double> value, MonitorOptions options) =>
        Through(source, items => items.ConfidenceIntervalsByKey(key, value, options));

    /// <summary>Gives intervals for each key's own series of observations, which may carry their own time and state.</summary>
    public static IAsyncEnumerable<IntervalEstimate> ConfidenceIntervalsByKey<T>(
        this IAsyncEnumerable<T> source, Func<T, string> key, Func<T, Observation> observation, MonitorOptions options) =>
        Through(source, items => items.ConfidenceIntervalsByKey(key, observation, options));

    private static IAsyncEnumerable<IntervalEstimate> Through<T>(
        IAsyncEnumerable<T> source, Func<IObservable<T>, IObservable<IntervalEstimate>> estimate)
    {
        ArgumentNullException.ThrowIfNull(source);

        // Makes bad options throw at the call.
        _ = estimate(Observable.Empty<T>());
        return ReadAsync(source, estimate, CancellationToken.None);
    }

    private static async IAsyncEnumerable<IntervalEstimate> ReadAsync<T>(
        IAsyncEnumerable<T> source,
        Func<IObservable<T>, IObservable<IntervalEstimate>> estimate,
        [EnumeratorCancellation] CancellationToken cancellationToken)
    {
        var results = new ResultBuffer<IntervalEstimate>();
        Task feeding = Task.CompletedTask;
        IObservable<T> items = Observable.Create<T>(
            (observer, stop) => feeding = Task.Run(() => FeedAsync(source, observer, results, stop), stop));
        try
        {
            using IDisposable subscription = estimate(items).Subscribe(result => results.Add(result), results.Close, () => results.Close());
            await foreach (IntervalEstimate result in results.ReadAllAsync(cancellationToken).ConfigureAwait(false))
            {
                yield return result;
            }
        }
        finally
        {
            // The caller may go on to dispose of what the source reads from.
            await feeding.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private static async Task FeedAsync<T>(
        IAsyncEnumerable<T> source, IObserver<T> observer, ResultBuffer<IntervalEstimate> results, CancellationToken stop)
    {
        await foreach (T item in source.WithCancellation(stop).ConfigureAwait(false))
        {
            observer.OnNext(item);
            await results.WaitForRoomAsync().WaitAsync(stop).ConfigureAwait(false);
            stop.ThrowIfCancellationRequested();
        }
    }
}
