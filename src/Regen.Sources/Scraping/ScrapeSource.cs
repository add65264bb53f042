using Microsoft.Extensions.Logging;
using Regen.Streaming;

namespace Regen.Connectors.Prometheus;

/// <summary>Confidence intervals for an exporter's metrics, with no Prometheus. Each series is named as Prometheus writes it.</summary>
public sealed class ScrapeSource
{
    private readonly ScrapeOptions _options;

    /// <summary>Checks the options. Nothing connects until the results are read.</summary>
    /// <exception cref="ArgumentException">An option is not valid.</exception>
    public ScrapeSource(ScrapeOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        _options = options.Problems().Select(found => $"{found.Option}: {found.Problem}.").ToArray() is [_, ..] problems
            ? throw new ArgumentException(string.Join(' ', problems))
            : options;
    }

    /// <summary>Hears of outages, and of lines that cannot be read. It is never told a credential.</summary>
    public ILogger? Logger { get; init; }

    /// <summary>The clock for polls, timed refreshes, checkpoints and idle series.</summary>
    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>Where the series are kept. If it has any, they carry on.</summary>
    public ICheckpointStore? Checkpoints { get; init; }

    /// <summary>Gives results until it is stopped, and waits out any outage. A slow reader pauses the polls.</summary>
    /// <remarks>
    /// Enumerating throws <see cref="InputException"/> if the first poll of a new run is refused or lacks one of the metrics,
    /// and <see cref="CheckpointException"/> for a checkpoint of other options.
    /// </remarks>
    /// <param name="monitor">What to estimate, and how often.</param>
    /// <param name="stop">Ends the sequence normally, after a checkpoint.</param>
    /// <exception cref="ArgumentException">An option is not valid.</exception>
    public IAsyncEnumerable<IntervalEstimate> ConfidenceIntervals(MonitorOptions? monitor = null, CancellationToken stop = default)
    {
        monitor ??= new();
        monitor.Validate();
        return ResultHandover.Read(Run, ScrapeRows.Adapt(monitor), Logger, Clock, stop).Select(result => result.Estimate);
    }

    private void Run(RunContext run)
    {
        using var rows = new ScrapeRows(_options, run.Monitor, run.Log, run.Clock);
        using var source = new FileSource(run with { Checkpoints = Checkpoints }, rows, live: true);
        source.Run();
    }
}
