using System.Diagnostics.Metrics;
using Microsoft.Extensions.Logging;

namespace Regen.Streaming;

/// <summary>The buffer, clock, telemetry and saved state of an <see cref="IntervalPipeline"/>.</summary>
public sealed record PipelineOptions
{
    internal const int DefaultCapacity = 65_536;
    internal const int MaxCapacity = 1 << 26;

    /// <summary>The most observations that may wait to be taken in: 65,536 by default, and at most 2^26.</summary>
    public int Capacity { get; init; } = DefaultCapacity;

    /// <summary>Drives refreshes, silence and checkpoints, and dates observations that need a time and have none.</summary>
    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>A meter on which to publish the results and the pipeline's health. The caller disposes of it.</summary>
    public Meter? Meter { get; init; }

    /// <summary>
    /// Where the pipeline resumes from, and saves to: at <see cref="CheckpointEvery"/> while data flows (less often if that would
    /// take over a tenth of the time), and on completion. A save that fails is counted and tried again; if the last
    /// one fails, the pipeline ends with its error.
    /// </summary>
    public ICheckpointStore? Checkpoints { get; init; }

    /// <summary>The shortest rest between saves: ten seconds by default.</summary>
    public TimeSpan CheckpointEvery { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>Each of these gets every result and event, before the checkpoint that covers it is saved.</summary>
    public IReadOnlyList<IMonitorSink> Sinks { get; init; } = [];

    /// <summary>
    /// Hears of trouble that does not stop the pipeline, such as a save that fails or a subscriber that throws. Without it, a
    /// subscriber's exception is kept for <see cref="IntervalPipeline.Completion"/>.
    /// </summary>
    public ILogger? Logger { get; init; }

    /// <summary>Keeps only the latest unread results even with a counted refresh, for a host in which nobody need read them.</summary>
    internal bool NeverWaitForReader { get; init; }

    /// <summary>Whether the pipeline's rules leave alone the series of another unit, as a depth is among waits.</summary>
    internal bool SkipsOtherUnits { get; init; }

    /// <summary>Is told of every result and event from the start, whoever reads the results.</summary>
    internal IResultSink? Listener { get; init; }

    internal RunLog Log { get => field ?? RunLog.To(Logger, Clock); init; }

    internal void Validate()
    {
        ArgumentNullException.ThrowIfNull(Clock);
        if (Capacity is < 1 or > MaxCapacity)
        {
            throw new ArgumentException($"{nameof(Capacity)}: must be from 1 to {MaxCapacity}, not {Capacity}.");
        }

        if (CheckpointEvery < TimeSpan.FromMilliseconds(1))
        {
            throw new ArgumentException($"{nameof(CheckpointEvery)}: must be at least 1ms, not {CheckpointEvery}.");
        }

        if (Sinks is null || Sinks.Any(sink => sink is null))
        {
            throw new ArgumentException($"{nameof(Sinks)}: must not be or hold null.");
        }
    }
}
