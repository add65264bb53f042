using Confluent.Kafka;
using Regen.Streaming;

namespace Regen.Connectors.Kafka;

/// <summary>Keeps the state of a lag run in the checkpoint topic.</summary>
internal sealed class LagCheckpoints(KafkaRun run, string topic) : ICheckpointStore
{
    // No topic can have this name. Its "offset" counts checkpoints, so that the highest is the latest.
    private static readonly TopicPartition Source = new("(lag)", 0);

    private readonly CheckpointTopic _topic = new(topic, run.Clients, run.Outbox.Writer!);
    private CheckpointLedger? _ledger;
    private long _number;

    public byte[]? Load()
    {
        _ledger = _topic.Read([Source], run.Context.Stop)[Source];
        (_number, var state) = _ledger.TakeNewest(out _) ?? default;
        return state;
    }

    public void Save(ReadOnlySpan<byte> checkpoint) =>
        _topic.Write([(_ledger!, ++_number, checkpoint.ToArray())], offsetsWentBack: false, run.Outbox.Abandoned);
}
