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
    /// <param name="deserializer">
    /// Reads a record's value, and never sees a tombstone. A record on which it throws is unreadable, unless that is for want of
    /// an answer over HTTP, as from a Schema Registry that is down: then it is tried again.
    /// </param>
    /// <param name="observe">The measurement in a value. Its time is the record's, unless it is set here.</param>
    /// <exception cref="ArgumentException">An option is not valid.</exception>
    public KafkaSource(KafkaOptions options, IDeserializer<T> deserializer, Func<T, Observation> observe)
    {
        ArgumentNullException.ThrowIfNull(options);
        ArgumentNullException.ThrowIfNull(deserializer);
        ArgumentNullException.ThrowIfNull(observe);
        KafkaOptions.Refuse(options.Problems());
        (_options, _deserializer, _observe) = (options, deserializer, observe);
    }

    /// <summary>
    /// Names the series of a value. By default the message key does, and records with no key form the series <c>value</c>.
    /// </summary>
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
    /// <param name="monitor">What to estimate, and how often. Its cap on series applies to each partition, or merged topic.</param>
    /// <param name="stop">Ends the sequence normally, after the last results and a checkpoint.</param>
    /// <exception cref="ArgumentException">An option is not valid.</exception>
    public IAsyncEnumerable<KafkaResult> ConfidenceIntervals(MonitorOptions? monitor = null, CancellationToken stop = default)
    {
        monitor ??= new MonitorOptions();
        monitor.Validate();
        return ResultHandover.Read(Run, monitor, Logger, Clock, stop).Select(
            result =>
                new KafkaResult { Topic = result.Topic!, Partition = result.Partition ?? Partition.Any.Value, Estimate = result.Estimate });
    }

    private void Run(RunContext run) => TopicMonitor.Run(
        _options,
        new RecordFormat(
            _ => new DeserializingReader<T>(_deserializer, _observe, Key, run), "value-format=deserializer", NeedsHeaders: true),
        run);
}
