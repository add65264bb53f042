using System.Buffers.Binary;
using System.Text;
using Confluent.Kafka;
using Regen.Streaming;

namespace Regen.Connectors.Kafka;

/// <summary>The series of one partition, and the offset up to which they have counted every record exactly once.</summary>
internal sealed class PartitionMonitor : IResultSink
{
    /// <summary>The unit of a series whose values have been plain numbers, other than 0. One that has no unit yet may still get one.</summary>
    public const string NoUnit = "";

    private readonly KafkaRun _run;
    private readonly string _fingerprint;

    /// <summary>Starts with no series, at an offset.</summary>
    public PartitionMonitor(KafkaRun run, RecordFormat format, TopicPartition source, long next)
    {
        (_run, _fingerprint, Source, Reader) = (run, format.Fingerprint, source, format.CreateReader());
        Next = Fetched = next;
        Series = run.Driver.Open(via: this);
    }

    /// <summary>Carries on from a checkpoint, which names its own offset.</summary>
    public PartitionMonitor(KafkaRun run, RecordFormat format, TopicPartition source, byte[] checkpoint)
        : this(run, format, source, next: 0)
    {
        var position = Series.Restore(checkpoint, _fingerprint);
        if (!BinaryPrimitives.TryReadInt64LittleEndian(position, out var next) || next < 0)
        {
            throw new CheckpointException("The checkpoint is damaged: it names no offset.");
        }

        Next = Fetched = Saved = next;
        Reader.Memo = Encoding.UTF8.GetString(position.AsSpan(sizeof(long)));
    }

    public TopicPartition Source { get; }

    public SeriesSet Series { get; }

    public RecordReader Reader { get; }

    /// <summary>The next offset to count.</summary>
    public long Next { get; set; }

    /// <summary>The offset that the client should give next: <see cref="Next"/>, once the records on their way have been counted.</summary>
    public long Fetched { get; set; }

    /// <summary>The offset of the latest checkpoint, written or on its way; -1 before the first.</summary>
    public long Saved { get; set; } = -1;

    /// <summary>Null if the run has no checkpoint topic. Once it is set, only the outbox uses it.</summary>
    public CheckpointLedger? Ledger { get; init; }

    public bool HasReachedEnd { get; set; }

    public bool IsPaused { get; set; }

    public byte[] Save()
    {
        byte[] position = [.. new byte[sizeof(long)], .. Encoding.UTF8.GetBytes(Reader.Memo)];
        BinaryPrimitives.WriteInt64LittleEndian(position, Next);
        return Series.Save(position, _fingerprint);
    }

    /// <summary>Tells the listener that these series are no longer this member's.</summary>
    public void Withdraw() => _run.Driver.Close(Series);

    public override string ToString() => Name(Source);

    /// <summary>How a partition is named to the user.</summary>
    public static string Name(TopicPartition source) => FormattableString.Invariant($"{source.Topic} partition {source.Partition.Value}");

    public void Publish(SeriesResult result) => _run.Driver.Publish(result with
    {
        Estimate = result.Estimate.Unit == NoUnit ? result.Estimate with { Unit = null } : result.Estimate,
        Topic = Source.Topic,
        Partition = Source.Partition,
    });

    public void Remove(string series, string? topic, int? partition) => _run.Driver.Remove(series, Source.Topic, Source.Partition);
}
