using System.Text.Json;
using Regen.Streaming;

namespace Regen.Kafka.Tests;

public class SlowSinkTests
{
    // Two of these overfill the outbox.
    private const int Length = 6000;

    [Fact]
    public void Sink_BlockedForLongerThanThePollInterval_PausesReadingAndLosesNothing()
    {
        using var scenario = LongQueues();
        using var gate = new ManualResetEventSlim();
        var listener = new Listener { BeforeResult = gate.Wait };

        using (PublishEveryValue(scenario, listener))
        {
            try
            {
                Wait.Until(() => listener.HasSaid("paused"));

                // Long enough to be evicted, had the member stopped polling.
                Thread.Sleep(TimeSpan.FromSeconds(8));
                Assert.InRange(listener.Health.Observations.Value, 1, KafkaOutbox.Capacity + 1);
                Assert.All(
                    [0, 1], partition => Assert.Equal(0, scenario.Cluster.Committed(scenario.Group, scenario.Input, partition) ?? 0));
            }
            finally
            {
                gate.Set();
            }

            Wait.Until(() => listener.Results.Count >= 2 * Length);
        }

        Assert.False(listener.HasSaid("taken back"), string.Join('\n', listener.Messages));
        Assert.Equal(
            scenario.Analyze("--every", "1").Select(Results.Numbers).Order(StringComparer.Ordinal),
            Numbers(listener).Order(StringComparer.Ordinal));
    }

    [Fact]
    public void Sink_BlockedThroughARebalance_ItsLateCheckpointsAndResultsDoNoHarm()
    {
        using var scenario = LongQueues();
        using var gate = new ManualResetEventSlim();
        var (slow, quick) = (new Listener { BeforeResult = gate.Wait }, new Listener());

        using (PublishEveryValue(scenario, slow))
        {
            try
            {
                Wait.Until(() => slow.HasSaid("paused"));
                using var second = PublishEveryValue(scenario, quick);
                Wait.Until(() => quick.Results.Count >= Length);
                gate.Set();
                Wait.Until(() => slow.Results.Concat(quick.Results).Where(result => result.Estimate.Seen == Length)
                    .DistinctBy(result => result.Partition).Count() == 2);
            }
            finally
            {
                gate.Set();
            }
        }

        Assert.Equal(
            scenario.Analyze("--every", "1").Select(Results.Numbers).Order(StringComparer.Ordinal),
            Numbers(slow).Union(Numbers(quick)).Order(StringComparer.Ordinal));
    }

    [Fact]
    public void Sink_BlockedUnderATimedRefresh_GetsTheLatestWhileReadingGoesOn()
    {
        using var scenario = new Scenario(keys: 1, partitions: 1);
        scenario.SendUpTo(100);
        using var gate = new ManualResetEventSlim();
        var blocked = false;
        var listener = new Listener
        {
            BeforeResult = () =>
            {
                blocked = true;
                gate.Wait();
            },
        };
        var monitor = new MonitorOptions { Refresh = Refresh.Every(TimeSpan.FromMilliseconds(10)) };

        using (new Background(
            stop => TopicMonitor.Run(Options(scenario), RecordFormat.Of(ValueFormat.Text, new()), listener.Run(monitor, stop))))
        {
            try
            {
                Wait.Until(() => blocked);
                for (var count = 1000; count <= 3000; count += 1000)
                {
                    scenario.SendUpTo(count);
                    Wait.Until(() => listener.Health.Observations.Value == count);
                }
            }
            finally
            {
                gate.Set();
            }
        }

        Assert.Equal(2, listener.Results.Count);
        scenario.Compare();
    }

    private static Scenario LongQueues()
    {
        var scenario =
            new Scenario(keys: 2, length: Length) { Estimation = ["--atom", "..0.5", "--method", "normal", "--max-blocks", "64"] };
        scenario.SendUpTo(Length);
        return scenario;
    }

    private static Background PublishEveryValue(Scenario scenario, Listener listener)
    {
        var options = Options(scenario) with
        {
            OutputTopic = null,
            ClientSettings = ClientSettings.FromArguments(
                ["session.timeout.ms=6000", "max.poll.interval.ms=6000", "heartbeat.interval.ms=500"]),
        };
        var monitor = new MonitorOptions
        {
            Estimator = new() { Cut = Cut.Parse("..0.5"), Method = IntervalMethod.Normal, MaxBlocks = 64 },
            Refresh = Refresh.EveryObservations(1),
        };
        return new Background(stop => TopicMonitor.Run(options, RecordFormat.Of(ValueFormat.Text, new()), listener.Run(monitor, stop)));
    }

    private static IEnumerable<string> Numbers(Listener listener) =>
        listener.Results.Select(result => Results.Numbers(JsonElement.Parse(ResultJson.ToUtf8(result))));

    private static KafkaOptions Options(Scenario scenario) => new()
    {
        Brokers = scenario.Cluster.Brokers,
        Topics = [scenario.Input],
        Group = scenario.Group,
        OutputTopic = scenario.Output,
        CheckpointTopic = scenario.Checkpoints,
        CheckpointEvery = TimeSpan.FromMilliseconds(200),
        FromBeginning = true,
    };
}
