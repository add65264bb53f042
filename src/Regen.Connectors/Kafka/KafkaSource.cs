using System.Runtime.CompilerServices;
using Confluent.Kafka;
using Microsoft.Extensions.Logging;
using Regen.Streaming;

namespace Regen.Connectors.Kafka;

/// <summary>Confidence intervals for the records of Kafka topics, as a member of a consumer group.</summary>
/// <typeparam name="T">What a record's value deserializes to.</typeparam>
public sealed class KafkaSource<T>
{
    private readonly KafkaOptions _options;
    private readonly IDeserializer<T> _deserializer;
    private readonly Func<T, Observation> _observe;

    /// <summary>Checks the options. Nothing connects until the results are read.</summary>
    /// <param name="options">Where to read and write.</param>
    /// <param name="deserializer">Reads a record's value. It never sees a tombstone, and a record on which it throws is unreadable.</param>
    /// <param name="observe">The measurement in a value. Its time is the record's, unless it is set here.</param>
    /// <exception cref="ArgumentException">An option is not valid.</exception>
    public KafkaSource(KafkaOptions options, IDeserializer<T> deserializer, Func<T, Observation> observe)
    {
        ArgumentNullException.ThrowIfNull(options);
        ArgumentNullException.ThrowIfNull(deserializer);
        ArgumentNullException.ThrowIfNull(observe);
        options.Validate();
        (_options, _deserializer, _observe) = (options, deserializer, observe);
    }

    /// <summary>Names the series of a value. By default the message key does, and records with no key form the series <c>value</c>.</summary>
    public Func<T, string?>? Key { get; init; }

    /// <summary>Hears of assignments, skipped records and outages. It is never told a secret from the client settings.</summary>
    public ILogger? Logger { get; init; }

    /// <summary>The clock for timed refreshes, checkpoints and idle series.</summary>
    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>Joins the group, and gives results until it is stopped. Each enumeration is a member of its own.</summary>
    /// <remarks>
    /// A result counts as handled when the next is asked for, and no checkpoint passes one that is not: after a crash
    /// or a <c>break</c>, results may come again but none is lost. A slow reader pauses the reading of records.
    /// Enumerating throws <see cref="KafkaException"/> if the brokers or a topic cannot be reached at the start,
    /// <see cref="CheckpointException"/> for a checkpoint of other options, and <see cref="InputException"/> for an
    /// unreadable record in a strict run. Later outages are waited out.
    /// </remarks>
    /// <param name="monitor">What to estimate, and how often. Its cap on series applies to each partition.</param>
    /// <param name="stop">Ends the sequence normally, after the last results and a checkpoint.</param>
    /// <exception cref="ArgumentException">An option is not valid.</exception>
    public IAsyncEnumerable<KafkaResult> ConfidenceIntervals(MonitorOptions? monitor = null, CancellationToken stop = default)
    {
        monitor ??= new MonitorOptions();
        monitor.Validate();
        return Read(monitor, stop);
    }

    private async IAsyncEnumerable<KafkaResult> Read(MonitorOptions monitor, [EnumeratorCancellation] CancellationToken stop)
    {
        var format = new RecordFormat(
            () => new DeserializingReader<T>(_deserializer, _observe, Key, monitor.Estimator.NeedsItems), "value-format=deserializer", NeedsHeaders: true);
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(stop);
        using var handover = new ResultHandover();
        var run = new RunContext(monitor, handover, Logger is null ? RunLog.None : RunLog.To(Logger, Clock), Clock, ending.Token);
        var member = Task.Factory.StartNew(
            () =>
            {
                try
                {
                    TopicMonitor.Run(_options, format, run);
                }
                finally
                {
                    handover.Complete();
                }
            },
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);
        try
        {
            await foreach (var result in handover.Results().ConfigureAwait(false))
            {
                yield return result;
            }

            await member.ConfigureAwait(false);
        }
        finally
        {
            // If the reader has left early, the member fails at its next result or checkpoint, and leaves the group.
            handover.Abandon();
            await ending.CancelAsync().ConfigureAwait(false);
            await member.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
