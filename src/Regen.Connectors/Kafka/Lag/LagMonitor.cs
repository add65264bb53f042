using Confluent.Kafka;
using Regen.Streaming;

namespace Regen.Connectors.Kafka;

/// <summary>Polls the lag of consumer groups, and estimates it as any other series.</summary>
internal static class LagMonitor
{
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(50);

    /// <summary>
    /// Polls until told to stop, and then publishes the last results. With no topics, it follows those that have commits.
    /// </summary>
    /// <exception cref="KafkaException">The brokers or a topic cannot be reached at the start, or a group may not be seen.</exception>
    /// <exception cref="CheckpointException">The checkpoint is of other groups or other options.</exception>
    public static void Run(KafkaOptions options, LagOptions lag, RunContext context)
    {
        // No group is joined. The run's own only names its state in the checkpoint topic.
        var clients = new KafkaClients(options with { Group = options.Group ?? string.Join(',', lag.Groups) }, context.Log);
        using var admin = clients.Admin();
        try
        {
            new TopicChecks(clients, admin).Prepare(readsRecords: lag.LagIn == LagUnit.Seconds, context.Stop);
            using var run = new KafkaRun(clients, context);
            var series = new LagSeries(run, lag);
            using var reader = new LagReader(clients, admin, lag, context.Clock);
            run.Run(stop => Poll(run, lag, reader, series, stop));
        }
        catch (OperationCanceledException) when (context.Stop.IsCancellationRequested)
        {
            // Stopped while waiting for the brokers.
        }
    }

    private static void Poll(KafkaRun run, LagOptions lag, LagReader reader, LagSeries series, CancellationToken stop)
    {
        var (clock, warnings) = (run.Clock, new LagWarnings(run.Log, run.Health));
        var started = clock.GetTimestamp();
        var nextPoll = TimeSpan.Zero;
        while (!stop.IsCancellationRequested && !run.Driver.HasEnough)
        {
            if (clock.GetElapsedTime(started) >= nextPoll && run.Outbox.Backlog <= run.BacklogLimit)
            {
                var readings = reader.Read();
                warnings.Report(readings);
                series.Add(readings);

                // Polls that were missed are not made up for: a burst of them would give one moment many times its weight.
                nextPoll = lag.Poll * (Math.Floor(clock.GetElapsedTime(started) / lag.Poll) + 1);
            }

            run.Tick();
            var untilPoll = nextPoll - clock.GetElapsedTime(started);
            stop.WaitHandle.WaitOne(Math.Max(1, (int)Math.Ceiling((untilPoll > Tick ? Tick : untilPoll).TotalMilliseconds)));
        }
    }
}
