using System.Reactive.Concurrency;
using System.Reactive.Linq;

namespace Regen.Streaming;

/// <summary>
/// The stages of <see cref="IntervalOperators"/>, for those who want the blocks themselves. Given the same options,
/// cutting and then bootstrapping gives the same numbers as the one call.
/// </summary>
public static class BlockOperators
{
    /// <summary>Cuts a stream after each item at which the chain regenerates, such as a job that leaves the queue empty.</summary>
    /// <param name="source">The items, in the chain's order.</param>
    /// <param name="isAtom">Whether an item is the last of its block.</param>
    /// <param name="value">What to measure.</param>
    /// <returns>The closed blocks, and word of the stretches around them: see <see cref="RegenerationBlock.Kind"/>.</returns>
    public static IObservable<RegenerationBlock> RegenerationBlocks<T>(
        this IObservable<T> source, Func<T, bool> isAtom, Func<T, double> value)
    {
        ArgumentNullException.ThrowIfNull(isAtom);
        return source.RegenerationBlocks(value, new EstimatorOptions { Cut = Cut.When(isAtom) });
    }

    /// <summary>
    /// Cuts items as <see cref="EstimatorOptions.Cut"/> says. Cuts and statistics on <typeparamref name="T"/> see the item itself.
    /// </summary>
    /// <remarks>A learned cut holds back the blocks of its warm-up until it is frozen, or the source ends.</remarks>
    public static IObservable<RegenerationBlock> RegenerationBlocks<T>(
        this IObservable<T> source, Func<T, double> value, EstimatorOptions options)
    {
        ArgumentNullException.ThrowIfNull(source);
        ArgumentNullException.ThrowIfNull(value);
        return source.Select(item => new Observation(value(item)) { Item = item }).RegenerationBlocks(options);
    }

    /// <summary>Cuts values as <see cref="EstimatorOptions.Cut"/> says.</summary>
    /// <remarks>A learned cut holds back the blocks of its warm-up until it is frozen, or the source ends.</remarks>
    public static IObservable<RegenerationBlock> RegenerationBlocks(this IObservable<double> source, EstimatorOptions options)
    {
        ArgumentNullException.ThrowIfNull(source);
        return source.Select(value => new Observation(value)).RegenerationBlocks(options);
    }

    /// <summary>
    /// Cuts observations as <see cref="EstimatorOptions.Cut"/> says. Those that need a time and have none get the time of their
    /// arrival.
    /// </summary>
    /// <remarks>A learned cut holds back the blocks of its warm-up until it is frozen, or the source ends.</remarks>
    public static IObservable<RegenerationBlock> RegenerationBlocks(this IObservable<Observation> source, EstimatorOptions options)
    {
        ArgumentNullException.ThrowIfNull(source);
        ArgumentNullException.ThrowIfNull(options);
        options.Validate();
        return Observable.Create<RegenerationBlock>(observer => source.SubscribeSafe(new BlockSink(options, observer)));
    }

    /// <summary>Gives the mean, variance estimate and skewness of all closed blocks so far, after each one.</summary>
    public static IObservable<RunningStatistics> RunningStatistics(this IObservable<RegenerationBlock> blocks) =>
        blocks.RunningStatistics(new EstimatorOptions());

    /// <summary>Gives the running statistics of blocks that were cut with weights or times, which need the same options here.</summary>
    public static IObservable<RunningStatistics> RunningStatistics(this IObservable<RegenerationBlock> blocks, EstimatorOptions options)
    {
        ArgumentNullException.ThrowIfNull(blocks);
        ArgumentNullException.ThrowIfNull(options);
        EstimatorOptions marked = options with { Cut = Cut.Marked };
        marked.Validate();
        return Observable.Defer(() =>
        {
            var running = new RunningBlocks(marked);
            return WholeBlocks.Checked(blocks)
                .Do(running.Add)
                .Where(block => block.Kind == BlockKind.Closed)
                .Select(_ => running.Statistics);
        });
    }

    /// <summary>Publishes intervals from blocks. They have been cut already, so <see cref="EstimatorOptions.Cut"/> is not used.</summary>
    public static IObservable<IntervalEstimate> Bootstrap(
        this IObservable<RegenerationBlock> blocks, EstimatorOptions options, Refresh refresh) =>
        blocks.Bootstrap(IntervalOperators.Monitor(options, refresh));

    /// <summary>Publishes intervals from blocks, with alerts and notice of silence.</summary>
    public static IObservable<IntervalEstimate> Bootstrap(this IObservable<RegenerationBlock> blocks, MonitorOptions options) =>
        blocks.Bootstrap(options, DefaultScheduler.Instance);

    /// <summary>Publishes intervals from blocks, with the timers of <paramref name="scheduler"/>.</summary>
    public static IObservable<IntervalEstimate> Bootstrap(
        this IObservable<RegenerationBlock> blocks, MonitorOptions options, IScheduler scheduler)
    {
        ArgumentNullException.ThrowIfNull(blocks);
        ArgumentNullException.ThrowIfNull(options);
        MonitorOptions marked = options.Estimator is null
            ? options
            : options with { Estimator = options.Estimator with { Cut = Cut.Marked } };
        return IntervalOperators.Items(
            WholeBlocks.Checked(blocks), marked, scheduler, key: null, static (ingest, series, block) => ingest.Add(series, block));
    }
}
