using Regen.Streaming;

namespace Regen.Connectors.Kafka;

/// <summary>Who hears from a run on Kafka.</summary>
/// <remarks>
/// The three calls about results come in order on one thread, and may block: the run slows down to match.
/// The others come from any thread, and must be quick.
/// </remarks>
internal interface IKafkaListener
{
    void Publish(SeriesResult result);

    /// <summary>A series has expired, or its partition has gone to another member.</summary>
    void Remove(string series, string? topic, int? partition);

    /// <summary>Returns once all results so far are passed on. A checkpoint that covers them may follow.</summary>
    void Flush();

    void Note(string message);

    void Warn(string message);

    /// <summary>The counts so far; called several times a second, and at the end.</summary>
    void Count(KafkaCounts counts);
}

/// <summary>What one process has read and written since it started.</summary>
internal record struct KafkaCounts
{
    /// <summary>Records or lag readings with a usable value.</summary>
    public long Observations;

    /// <summary>Those whose value is missing or not finite.</summary>
    public long Missing;

    public long Tombstones;
    public long Unreadable;
    public long RefusedKeys;
    public long Series;
    public long Checkpoints;
    public long CheckpointFailures;
}
