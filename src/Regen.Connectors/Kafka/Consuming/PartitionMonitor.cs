using System.Text;
using Confluent.Kafka;
using Regen.Streaming;

namespace Regen.Connectors.Kafka;

/// <summary>
/// The series of one partition, or of all of a topic's if they are merged, and the offsets up to which they have counted every
/// record exactly once. It is what has a checkpoint, and what moves between members.
/// </summary>
/// <remarks>
/// A checkpoint's position is the next offset (8 bytes, little-endian), and then the reader's memo in UTF-8.
/// For merged partitions it starts with their number (4 bytes), and has an offset for each.
/// </remarks>
internal sealed class PartitionMonitor
{
    /// <summary>
    /// The unit of a series whose values have been plain numbers, other than 0. One that has no unit yet may still get one.
    /// </summary>
    public const string NoUnit = "";

    private readonly KafkaRun _run;
    private readonly string _fingerprint;

    /// <summary>Starts with no series and no cursors.</summary>
    public PartitionMonitor(KafkaRun run, RecordFormat format, TopicPartition source, CheckpointLedger? ledger)
    {
        (_run, Source, Ledger, Reader) = (run, source, ledger, format.CreateReader(source.Topic));
        _fingerprint = format.Fingerprint + (IsMerged ? "\nmerge-partitions=yes" : "") + (run.Options.NoKey ? "\nno-key=yes" : "");
        Series = run.Driver.Open();
        Series.Ingest.MayLackLabels = format.Text is not null;
        Series.Parts = run.Context.Parts;
        (Series.Topic, Series.Partition) = (source.Topic, IsMerged ? null : source.Partition.Value);
        Series.Amend = static result =>
            result.Estimate.Unit == NoUnit ? result with { Estimate = result.Estimate with { Unit = null } } : result;
    }

    /// <summary>The partition that the group assigns. For merged ones, the first stands for all.</summary>
    public TopicPartition Source { get; }

    public SeriesSet Series { get; }

    public RecordReader Reader { get; }

    /// <summary>One, or one for each partition in order.</summary>
    public List<PartitionCursor> Cursors { get; } = [];

    public bool IsMerged => _run.Options.MergePartitions;

    /// <summary>Where records wait their turn, while merged partitions are assigned.</summary>
    public MergedTopic? Merge { get; set; }

    /// <summary>The sum of the next offsets to count, by which the newest checkpoint is told.</summary>
    public long Progress => Cursors.Sum(cursor => cursor.Next);

    /// <summary>The progress at the latest checkpoint, written or on its way; -1 before the first.</summary>
    public long Saved { get; set; } = -1;

    /// <summary>The revision of the series at that checkpoint.</summary>
    public long SavedRevision { get; set; }

    public bool HasUnsaved => Saved != Progress || (Ledger is not null && SavedRevision != Series.Revision);

    /// <summary>Null if the run has no checkpoint topic. Once it is set, only the outbox uses it.</summary>
    public CheckpointLedger? Ledger { get; }

    /// <summary>Where it stands, for a message.</summary>
    public string Place => $"offset{(Cursors.Count > 1 ? "s" : "")} {string.Join(", ", Cursors.Select(cursor => cursor.Next))}";

    /// <summary>The partition whose cursor <see cref="AddCursor"/> makes next.</summary>
    public TopicPartition NextSource => new(Source.Topic, Source.Partition + Cursors.Count);

    public void AddCursor(long next) => Cursors.Add(new PartitionCursor(this, NextSource, next));

    /// <summary>Carries on from a checkpoint, which names its own offsets.</summary>
    public void Restore(byte[] checkpoint)
    {
        var position = Series.Restore(checkpoint, _fingerprint);
        using var reader = new BinaryReader(new MemoryStream(position));
        var count = !IsMerged ? 1 : position.Length < sizeof(int) ? 0 : reader.ReadInt32();
        while (Cursors.Count < count && position.Length - reader.BaseStream.Position >= sizeof(long)
            && reader.ReadInt64() is >= 0 and var next)
        {
            AddCursor(next);
        }

        if (count < 1 || Cursors.Count < count)
        {
            throw new CheckpointException("The checkpoint is damaged: it names no offset.");
        }

        Saved = Progress;
        Reader.Memo = Encoding.UTF8.GetString(position.AsSpan((int)reader.BaseStream.Position));
    }

    public byte[] Save()
    {
        var position = new MemoryStream();
        using var writer = new BinaryWriter(position);
        if (IsMerged)
        {
            writer.Write(Cursors.Count);
        }

        Cursors.ForEach(cursor => writer.Write(cursor.Next));
        writer.Write(Encoding.UTF8.GetBytes(Reader.Memo));
        return Series.Save(position.ToArray(), _fingerprint);
    }

    /// <summary>Tells the listener that these series are no longer this member's.</summary>
    /// <param name="isSaved">Whether they have just been saved for their next owner.</param>
    public void Withdraw(bool isSaved = false)
    {
        _run.Driver.Close(Series);
        foreach (var part in Series.Parts)
        {
            _run.Outbox.WaitForListener();
            part.Release(Series.Covers, isSaved);
        }
    }

    public override string ToString() => IsMerged ? $"{Source.Topic} (all partitions)" : PartitionCursor.Name(Source);
}
