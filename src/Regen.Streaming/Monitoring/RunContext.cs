namespace Regen.Streaming;

/// <summary>Describes a job, whether it reads a file, a channel or Kafka. A <see cref="Driver"/> runs it on its source.</summary>
/// <param name="Monitor">What to estimate, and when.</param>
/// <param name="Sink">Where results go.</param>
/// <param name="Log">The way to say things to the user.</param>
/// <param name="Clock">Drives refreshes, silence and checkpoints, and dates observations that have no time.</param>
/// <param name="Stop">Asks the source to publish its last results, save its state and return.</param>
internal sealed record RunContext(
    MonitorOptions Monitor, IResultSink Sink, RunLog Log, TimeProvider Clock, CancellationToken Stop = default)
{
    public RunHealth Health { get; init; } = new();

    /// <summary>Whether anyone may ask <see cref="Health"/> if the run is stuck, so that the driver must keep looking.</summary>
    public bool ChecksHealth { get; init; }

    /// <summary>Where the state is kept, if anywhere.</summary>
    public ICheckpointStore? Checkpoints { get; init; }

    /// <summary>What the sinks keep in each checkpoint.</summary>
    public IReadOnlyCollection<ICheckpointPart> Parts { get; init; } = [];

    /// <summary>What messages call that place.</summary>
    public string? CheckpointName { get; init; }

    /// <summary>
    /// The shortest rest between saves. By default it is ten seconds, and without <see cref="Checkpoints"/> there are none.
    /// </summary>
    public TimeSpan? CheckpointEvery { get; init; }

    /// <summary>When the first timed refresh comes, if that is sooner than its period.</summary>
    public TimeSpan? FirstRefresh { get; init; }

    /// <summary>
    /// Fills a new set from <see cref="Checkpoints"/>, and returns the source's saved position; null if nothing is saved.
    /// </summary>
    /// <exception cref="CheckpointException">The checkpoint is damaged, newer or of other options. It is left as it is.</exception>
    public byte[]? Resume(SeriesSet set, string fingerprint = "")
    {
        set.Parts = Parts;
        using Stream? saved = Checkpoints?.OpenRead();
        if (saved is null)
        {
            return null;
        }

        try
        {
            byte[] position = set.Restore(saved, fingerprint);
            string count = set.Count > 0 ? FormattableString.Invariant($" {set.Count:N0} series") : "";
            Log.Note($"Resuming{count} from {CheckpointName ?? "the checkpoint"}.");
            return position;
        }
        catch (CheckpointException e) when (CheckpointName is not null)
        {
            throw new CheckpointException($"Cannot resume from {CheckpointName}, which was left as it is. {e.Message}");
        }
    }
}
