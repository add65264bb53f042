using Microsoft.Extensions.Logging;
using Regen.Streaming;

namespace Regen.Connectors.Prometheus;

/// <summary>Confidence intervals for the series of a Prometheus query. Each is named as Prometheus writes it, and has its labels.</summary>
public sealed class PrometheusSource
{
    private readonly PrometheusOptions _options;

    /// <summary>Checks the options. Nothing connects until the results are read.</summary>
    /// <exception cref="ArgumentException">An option is not valid.</exception>
    public PrometheusSource(PrometheusOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        options.Validate();
        _options = options;
    }

    /// <summary>Hears of the server's warnings, of gaps and of outages. It is never told a credential.</summary>
    public ILogger? Logger { get; init; }

    /// <summary>The clock for the present, timed refreshes, checkpoints and idle series.</summary>
    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>Where the series and the place in the range are kept. If it has any, reading carries on from there.</summary>
    public ICheckpointStore? Checkpoints { get; init; }

    /// <summary>Gives results until the range ends or it is stopped. A slow reader pauses the queries.</summary>
    /// <remarks>
    /// Enumerating throws <see cref="InputException"/> if the server refuses the query, or cannot be reached and is not being
    /// followed, and <see cref="CheckpointException"/> for a checkpoint of another query, step or options.
    /// </remarks>
    /// <param name="monitor">
    /// What to estimate, and how often. Without <see cref="PrometheusOptions.Follow"/>, a timed refresh goes by the points' own time,
    /// and the default is one result at the end, for every observation.
    /// </param>
    /// <param name="stop">Ends the sequence normally, after a checkpoint.</param>
    /// <exception cref="ArgumentException">An option is not valid.</exception>
    public IAsyncEnumerable<IntervalEstimate> ConfidenceIntervals(MonitorOptions? monitor = null, CancellationToken stop = default)
    {
        monitor ??= _options.Follow ? new() : new() { Refresh = Refresh.AtEnd, Estimator = new() { Scope = Scope.All } };
        monitor.Validate();
        return ResultHandover.Read(Run, monitor, Logger, Clock, stop).Select(result => result.Estimate);
    }

    private void Run(RunContext run)
    {
        using var rows = new PrometheusRows(_options, run.Monitor, run.Log, run.Clock);
        using var source = new FileSource(run with { Checkpoints = Checkpoints }, rows, live: _options.Follow);
        source.Run();
    }
}
