using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Threading.Channels;

namespace Regen.Streaming;

/// <summary>
/// Wraps a channel whose items carry the time at which they were written. So each wait is that of its own item, however many
/// writers and readers there are, and whatever a full channel drops.
/// </summary>
internal sealed class MeasuredChannel<T> : Channel<T>
{
    public MeasuredChannel(Channel<(T Item, long Written)> inner, IntervalPipeline pipeline, string name)
    {
        ArgumentNullException.ThrowIfNull(pipeline);
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        if (name.Contains('{', StringComparison.Ordinal))
        {
            throw new ArgumentException("A channel's name cannot hold '{', which starts the tags of a series.", nameof(name));
        }

        ChannelReader<(T Item, long Written)> items = inner.Reader;
        var meter =
            new QueueMeter(name, pipeline.Worker, items.Completion, () => (items.Count, items.TryPeek(out var head) ? head.Written : null));
        pipeline.Worker.Measure(meter);
        Writer = new StampingWriter(inner.Writer, pipeline.Clock);
        Reader = new TimingReader(items, meter);
    }

    private sealed class StampingWriter(ChannelWriter<(T, long)> inner, TimeProvider clock) : ChannelWriter<T>
    {
        public override bool TryWrite(T item) => inner.TryWrite((item, clock.GetTimestamp()));

        public override ValueTask WriteAsync(T item, CancellationToken cancellationToken = default) =>
            inner.WriteAsync((item, clock.GetTimestamp()), cancellationToken);

        public override ValueTask<bool> WaitToWriteAsync(CancellationToken cancellationToken = default) =>
            inner.WaitToWriteAsync(cancellationToken);

        public override bool TryComplete(Exception? error = null) => inner.TryComplete(error);
    }

    private sealed class TimingReader(ChannelReader<(T Item, long Written)> inner, QueueMeter meter) : ChannelReader<T>
    {
        public override Task Completion => inner.Completion;

        public override bool CanCount => true;

        public override bool CanPeek => true;

        public override int Count => inner.Count;

        public override bool TryRead([MaybeNullWhen(false)] out T item)
        {
            bool isRead = inner.TryRead(out (T Item, long Written) entry);
            item = isRead ? Taken(entry) : default;
            return isRead;
        }

        public override bool TryPeek([MaybeNullWhen(false)] out T item)
        {
            bool isThere = inner.TryPeek(out (T Item, long Written) entry);
            item = entry.Item;
            return isThere;
        }

        public override ValueTask<T> ReadAsync(CancellationToken cancellationToken = default)
        {
            ValueTask<(T, long)> reading = inner.ReadAsync(cancellationToken);
            return reading.IsCompletedSuccessfully ? new(Taken(reading.Result)) : TakeAsync(reading);
        }

        public override ValueTask<bool> WaitToReadAsync(CancellationToken cancellationToken = default) =>
            inner.WaitToReadAsync(cancellationToken);

        [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
        private async ValueTask<T> TakeAsync(ValueTask<(T, long)> reading) => Taken(await reading.ConfigureAwait(false));

        private T Taken((T Item, long Written) entry)
        {
            meter.Record(entry.Written);
            return entry.Item;
        }
    }
}
