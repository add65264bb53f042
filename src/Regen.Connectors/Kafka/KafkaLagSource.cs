using Confluent.Kafka;
using Microsoft.Extensions.Logging;
using Regen.Streaming;

namespace Regen.Connectors.Kafka;

/// <summary>Confidence intervals for the lag of consumer groups. It neither joins them nor changes their offsets.</summary>
public sealed class KafkaLagSource
{
    private readonly KafkaOptions _options;
    private readonly LagOptions _lag;

    /// <summary>Checks the options. Nothing connects until the results are read.</summary>
    /// <param name="options">Where to read and write. With no topics, it follows those in which each group has committed.</param>
    /// <param name="lag">Whose lag to read, and how.</param>
    /// <exception cref="ArgumentException">An option is not valid.</exception>
    public KafkaLagSource(KafkaOptions options, LagOptions lag)
    {
        ArgumentNullException.ThrowIfNull(options);
        ArgumentNullException.ThrowIfNull(lag);
        KafkaOptions.Refuse(options.Problems(needsTopics: false).Concat(lag.Problems()));
        (_options, _lag) = (options, lag);
    }

    /// <summary>Hears of outages, and of why a lag is unknown.</summary>
    public ILogger? Logger { get; init; }

    /// <summary>The clock for polls, timed refreshes, checkpoints and the age of records.</summary>
    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>Polls, and gives results until it is stopped. <see cref="IntervalEstimate.Latest"/> is the present lag.</summary>
    /// <remarks>
    /// Enumerating throws <see cref="KafkaException"/> if the brokers or a topic cannot be reached at the start, and
    /// <see cref="CheckpointException"/> for a checkpoint of other options. Later outages are waited out.
    /// </remarks>
    /// <param name="monitor">What to estimate, and how often.</param>
    /// <param name="stop">Ends the sequence normally, after the last results and a checkpoint.</param>
    /// <exception cref="ArgumentException">An option is not valid.</exception>
    public IAsyncEnumerable<IntervalEstimate> ConfidenceIntervals(MonitorOptions? monitor = null, CancellationToken stop = default)
    {
        monitor ??= new MonitorOptions();
        monitor.Validate();
        if (monitor.Run is not (null or LagSeries.GroupLabel) || monitor.By is not (null or { Label: LagSeries.GroupLabel })
            || _lag.Groups.Length < 2)
        {
            monitor.RefuseGroups($"the only label of a lag is '{LagSeries.GroupLabel}', and only if there are several groups");
        }

        return ResultHandover.Read(run => LagMonitor.Run(_options, _lag, run), monitor, Logger, Clock, stop).Select(
            result => result.Estimate);
    }
}
