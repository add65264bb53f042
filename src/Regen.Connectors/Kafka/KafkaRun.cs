using Regen.Streaming;

namespace Regen.Connectors.Kafka;

/// <summary>What the parts of one run share, whether it reads records or polls lag. One thread at a time uses it.</summary>
internal sealed class KafkaRun(KafkaClients clients, RunContext context) : IDisposable
{
    private Driver? _driver;

    public KafkaClients Clients => clients;

    public KafkaOptions Options => clients.Options;

    public RunContext Context { get; private set; } = context;

    public RunLog Log => Context.Log;

    public RunHealth Health => Context.Health;

    public MonitorOptions Monitor => Context.Monitor;

    public TimeProvider Clock => Context.Clock;

    public KafkaOutbox Outbox { get; } = new(clients, context.Sink, context.Health);

    /// <summary>It has no timers: the thread that reads calls <see cref="Tick"/>, and so needs no lock.</summary>
    public Driver Driver => _driver ?? throw new InvalidOperationException("The run has no source yet.");

    public KeyChurn Keys { get; } = new(context.Log, context.Clock);

    /// <summary>Of the skipped records, those that could not be read.</summary>
    public long Unreadable { get; set; }

    /// <summary>Of the skipped records, those that had no value at all.</summary>
    public long Tombstones { get; set; }

    /// <summary>How many results may wait before reading must: the outbox's own, and one timed refresh of every series.</summary>
    public long BacklogLimit { get; private set; } = KafkaOutbox.Capacity;

    /// <summary>Whether the series have met their precision. No further record is then counted, and no cursor moves.</summary>
    public bool HasEnough { get; private set; }

    /// <summary>Updates <see cref="HasEnough"/>. A partition with no series is waited for until it has been read to its end.</summary>
    public bool CheckPrecision(IEnumerable<PartitionMonitor> monitors) => HasEnough = HasEnough
        || (Monitor.Precision is not null && Driver.HasEnough
            && monitors.All(monitor => monitor.Series.Count > 0 || monitor.Cursors.TrueForAll(cursor => cursor.HasReachedEnd)));

    /// <summary>Makes the driver, whose results and checkpoints go through the outbox.</summary>
    /// <param name="source">Who reads.</param>
    /// <param name="topic">Takes the place of the context's own store.</param>
    public void Drive(ISource source, ICheckpointStore? topic = null)
    {
        Context = Context with { Sink = Outbox, CheckpointEvery = Options.CheckpointEvery, Checkpoints = topic ?? Context.Checkpoints };
        _driver = new Driver(Context, source);
    }

    /// <summary>Does what is due by the clock, and sends results on their way.</summary>
    public void Tick()
    {
        Outbox.ThrowIfFailed();
        Driver.Tick();
        Driver.Flush();
        BacklogLimit =
            KafkaOutbox.Capacity + (Monitor.Refresh.Period is null ? 0 : Health.Series.Value * Monitor.Estimator.Statistics.Count);
    }

    /// <summary>Reports a key that a set had no room for.</summary>
    public void Refused(SeriesSet set, object place, string advice) => Log.WarnSometimes(
        "refused", () => $"{place} has reached {set.LimitMet}. New keys are refused and counted. {advice}.");

    /// <summary>Reads, publishes the last results, saves, and waits until everything is delivered.</summary>
    public void Run(Action<CancellationToken> read)
    {
        try
        {
            Driver.Run(read);
        }
        finally
        {
            Keys.Judge(isLast: true);
            WarnOfSkipped();
        }
    }

    public void Dispose()
    {
        _driver?.Dispose();
        Outbox.Dispose();
    }

    private void WarnOfSkipped()
    {
        (string Kind, long Count)[] kinds =
        [
            ("missing", Health.Skipped.Value - Unreadable - Tombstones), ("unreadable", Unreadable), ("tombstones", Tombstones),
            ("past the limit on series", Health.RefusedKeys.Value),
        ];
        if (string.Join("; ", kinds.Where(each => each.Count > 0).Select(each => $"{each.Kind} {Excerpt.Count(each.Count)}")) is not ""
            and var list)
        {
            Log.Warn($"Skipped in this run: {list}.");
        }
    }
}
