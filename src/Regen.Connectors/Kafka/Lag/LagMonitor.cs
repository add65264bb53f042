using Confluent.Kafka;
using Regen.Streaming;

namespace Regen.Connectors.Kafka;

/// <summary>Whose lag to read, and how often.</summary>
internal sealed record LagOptions(string Group, TimeSpan Poll);

/// <summary>Polls a consumer group's lag, and estimates it as any other series.</summary>
internal static class LagMonitor
{
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan BetweenSearches = TimeSpan.FromMinutes(1);

    /// <summary>Polls until told to stop, and then publishes the last results. With no topics, it follows those that the group has committed in.</summary>
    /// <exception cref="KafkaException">The brokers or a topic cannot be reached at the start, or the group may not be seen.</exception>
    /// <exception cref="CheckpointException">The checkpoint is of another group or other options.</exception>
    public static void Run(KafkaOptions options, LagOptions lag, RunContext context)
    {
        var stop = context.Stop;
        var clients = new KafkaClients(options with { Group = lag.Group }, context.Log);
        using var admin = clients.Admin();
        if (!new TopicChecks(clients, admin).Prepare(stop))
        {
            return;
        }

        using var run = new KafkaRun(clients, context);
        LagSeries series;
        try
        {
            series = new LagSeries(run, lag.Group);
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            return;
        }

        using var reader = new LagReader(clients, admin);
        Poll(run, lag, reader, series, stop);
        run.Finish();
    }

    private static void Poll(KafkaRun run, LagOptions lag, LagReader reader, LagSeries series, CancellationToken stop)
    {
        var clock = run.Clock;
        var started = clock.GetTimestamp();
        var (nextPoll, nextSearch) = (TimeSpan.Zero, TimeSpan.Zero);
        var unknownBefore = "";
        while (!stop.IsCancellationRequested && !run.Driver.HasEnough)
        {
            if (clock.GetElapsedTime(started) is var now && now >= nextPoll && run.Outbox.Backlog <= run.BacklogLimit)
            {
                if (run.Options.Topics.Count == 0 && (now >= nextSearch || !reader.HasTopics))
                {
                    reader.FindTopics();
                    nextSearch = now + BetweenSearches;
                }

                var readings = reader.Read();
                ReportUnknown(run.Log, lag.Group, readings, ref unknownBefore);
                series.Add(readings);

                // Polls that were missed are not made up for: a burst of them would give one moment many times its weight.
                nextPoll = lag.Poll * (Math.Floor(clock.GetElapsedTime(started) / lag.Poll) + 1);
            }

            run.Tick();
            var untilPoll = nextPoll - clock.GetElapsedTime(started);
            stop.WaitHandle.WaitOne(Math.Max(1, (int)Math.Ceiling((untilPoll > Tick ? Tick : untilPoll).TotalMilliseconds)));
        }
    }

    private static void ReportUnknown(RunLog log, string group, List<(TopicPartition Partition, long? Lag)> readings, ref string before)
    {
        const int listed = 5;
        var unknown = readings.Where(reading => reading.Lag is null).Select(reading => PartitionMonitor.Name(reading.Partition)).ToList();
        var more = unknown.Count > listed ? $" and {unknown.Count - listed} more" : "";
        var message = readings.Count == 0 ? $"The group '{group}' has committed in no topic that can be seen, so its lag is unknown. Check its name."
            : unknown.Count == 0 ? ""
            : $"The lag of '{group}' is unknown in {string.Join(", ", unknown.Take(listed))}{more}: the group has no commit there, or a broker is not answering. The total is partial.";
        if (message != before && message.Length > 0)
        {
            log.WarnSometimes("unknown lag", () => message, first: 3);
        }

        before = message;
    }
}
