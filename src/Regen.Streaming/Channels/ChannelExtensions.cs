using System.Threading.Channels;

namespace Regen.Streaming;

/// <summary>Makes a <see cref="Channel{T}"/> that a pipeline measures.</summary>
/// <remarks>
/// The series <c>NAME.wait</c> has the seconds from the call that writes each item until it is read, and <c>NAME.depth</c> the items
/// waiting, ten times a second. Both are cut where the queue empties. An <see cref="InstrumentSource"/> of either name gives that series
/// its own options; the depth takes none of the pipeline's thresholds. Measuring ends when the channel or the pipeline is complete.
/// </remarks>
public static class ChannelExtensions
{
    /// <summary>As <see cref="Channel.CreateUnbounded{T}()"/>, measured.</summary>
    /// <exception cref="ArgumentException">
    /// The name is empty, holds <c>{</c>, or is that of another open channel of the pipeline.
    /// </exception>
    /// <exception cref="CheckpointException">The pipeline's checkpoint has these series, with other options.</exception>
    public static Channel<T> CreateChannel<T>(this IntervalPipeline pipeline, string name) =>
        new MeasuredChannel<T>(Channel.CreateUnbounded<(T, long)>(), pipeline, name);

    /// <summary>As <see cref="Channel.CreateBounded{T}(int)"/>, measured.</summary>
    /// <inheritdoc cref="CreateChannel{T}(IntervalPipeline, string)" path="/exception"/>
    public static Channel<T> CreateChannel<T>(this IntervalPipeline pipeline, string name, int capacity) =>
        new MeasuredChannel<T>(Channel.CreateBounded<(T, long)>(capacity), pipeline, name);

    /// <summary>
    /// As <see cref="Channel.CreateBounded{T}(BoundedChannelOptions)"/>, measured. An item that the channel drops has no wait.
    /// </summary>
    /// <inheritdoc cref="CreateChannel{T}(IntervalPipeline, string)" path="/exception"/>
    public static Channel<T> CreateChannel<T>(this IntervalPipeline pipeline, string name, BoundedChannelOptions options) =>
        new MeasuredChannel<T>(Channel.CreateBounded<(T, long)>(options), pipeline, name);
}
