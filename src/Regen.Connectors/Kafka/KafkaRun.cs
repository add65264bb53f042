using Regen.Streaming;

namespace Regen.Connectors.Kafka;

/// <summary>What the parts of one run share, whether it reads records or polls lag. One thread at a time uses it.</summary>
internal sealed class KafkaRun : IDisposable
{
    /// <summary>A field, so that its parts can be counted up in place.</summary>
    public KafkaCounts Counts;

    private readonly IKafkaListener _listener;
    private long _refreshedAt;
    private long _sweptAt;

    public KafkaRun(KafkaClients clients, MonitorOptions monitor, IKafkaListener listener, TimeProvider clock)
    {
        Clients = clients;
        Monitor = monitor;
        Clock = clock;
        Outbox = new KafkaOutbox(clients, listener);
        _listener = listener;
        _refreshedAt = _sweptAt = clock.GetTimestamp();
    }

    public KafkaClients Clients { get; }

    public KafkaOptions Options => Clients.Options;

    public KafkaLog Log => Clients.Log;

    public MonitorOptions Monitor { get; }

    public TimeProvider Clock { get; }

    public KafkaOutbox Outbox { get; }

    /// <summary>How many results may wait before reading must: the outbox's own, and one timed refresh of every series.</summary>
    public long BacklogLimit { get; private set; } = KafkaOutbox.Capacity;

    /// <summary>Does what is due by the clock, sends results on their way, and reports the counts.</summary>
    public void Tick(IReadOnlyCollection<SeriesSet> sets)
    {
        Outbox.ThrowIfFailed();
        if (Clock.GetElapsedTime(_refreshedAt) >= Monitor.Refresh.Period && !Outbox.IsBusy)
        {
            foreach (var set in sets)
            {
                set.Refresh();
            }

            _refreshedAt = Clock.GetTimestamp();
        }

        if (Clock.GetElapsedTime(_sweptAt) >= Monitor.SweepPeriod && !Outbox.IsBusy)
        {
            foreach (var set in sets)
            {
                set.Sweep();
            }

            _sweptAt = Clock.GetTimestamp();
        }

        Outbox.Flush();
        ReportCounts(sets);
        BacklogLimit = KafkaOutbox.Capacity + (Monitor.Refresh.Period is null ? 0 : Counts.Series * Monitor.Estimator.Statistics.Count);
    }

    /// <summary>Counts and reports a key that a set had no room for.</summary>
    public void Refused(string place)
    {
        Counts.RefusedKeys++;
        Log.WarnSometimes("refused", () => FormattableString.Invariant($"{place} has reached the limit of {Monitor.MaxSeries:N0} series. New keys are refused and counted."));
    }

    /// <summary>Waits until everything is delivered, and reports the last counts.</summary>
    public void Finish(IReadOnlyCollection<SeriesSet> sets)
    {
        Outbox.Drain();
        ReportCounts(sets);
        if (Counts.Missing + Counts.Tombstones + Counts.Unreadable + Counts.RefusedKeys > 0)
        {
            (string Kind, long Count)[] skipped =
                [("missing", Counts.Missing), ("unreadable", Counts.Unreadable), ("tombstones", Counts.Tombstones), ("past the limit on series", Counts.RefusedKeys)];
            Log.Warn($"Skipped in this run: {string.Join("; ", skipped.Where(each => each.Count > 0).Select(each => $"{each.Kind} {Excerpt.Count(each.Count)}"))}.");
        }
    }

    public void Dispose() => Outbox.Dispose();

    private void ReportCounts(IReadOnlyCollection<SeriesSet> sets)
    {
        Counts.Series = sets.Sum(set => (long)set.Count);
        Counts.CheckpointFailures = Outbox.Writer?.CheckpointFailures ?? 0;
        _listener.Count(Counts);
    }
}
