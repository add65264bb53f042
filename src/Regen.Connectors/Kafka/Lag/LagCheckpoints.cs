using Confluent.Kafka;
using Regen.Streaming;

namespace Regen.Connectors.Kafka;

/// <summary>Keeps the state of a lag run in a file or in the checkpoint topic, if it has either.</summary>
internal sealed class LagCheckpoints(KafkaRun run, ICheckpointStore? file)
{
    // No topic can have this name. Its "offset" counts checkpoints, so that the highest is the latest.
    private static readonly TopicPartition Source = new("(lag)", 0);

    private readonly CheckpointTopic? _topic = run.Options.CheckpointTopic is { } name ? new(name, run.Clients, run.Outbox.Writer!) : null;
    private readonly CheckpointPace _pace = new(run.Clock, run.Options.CheckpointEvery);
    private CheckpointLedger? _ledger;
    private long _number;
    private volatile bool _isSaving;

    /// <summary>The saved state, or null if there is none yet.</summary>
    public byte[]? Load(CancellationToken stop)
    {
        _ledger = _topic?.Read([Source], stop)[Source];
        if (_ledger?.TakeNewest(out _) is not var (number, state))
        {
            return file?.Load();
        }

        _number = number;
        return state;
    }

    /// <summary>To be called after each poll.</summary>
    public void SaveIfDue(LagSeries series)
    {
        _pace.DataArrived();
        if (_pace.IsDue && !_isSaving)
        {
            _pace.Run(() => Save(series));
        }
    }

    public void Save(LagSeries series)
    {
        if (_topic is null && file is null)
        {
            return;
        }

        var (state, number) = (series.Save(), ++_number);
        _isSaving = true;
        run.Outbox.AfterResults(abandon =>
        {
            file?.Save(state);
            _topic?.Write([(_ledger!, number, state)], offsetsWentBack: false, abandon);
            Interlocked.Increment(ref run.Counts.Checkpoints);
            _isSaving = false;
        });
    }
}
