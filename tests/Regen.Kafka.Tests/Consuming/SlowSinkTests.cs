using System.Text.Json;
using Regen.Connectors;
using Regen.Streaming;

namespace Regen.Kafka.Tests;

public class SlowSinkTests
{
    [Fact]
    public void Sink_BlockedForLongerThanThePollInterval_PausesReadingAndLosesNothing()
    {
        using var scenario = new Scenario(keys: 2, length: 8000) { Estimation = ["--atom", "..0.5", "--method", "normal", "--max-blocks", "64"] };
        scenario.SendUpTo(8000);
        using var gate = new ManualResetEventSlim();
        var listener = new Listener { BeforeResult = gate.Wait };
        var options = Options(scenario) with
        {
            OutputTopic = null,
            ClientSettings = new Dictionary<string, string> { ["session.timeout.ms"] = "6000", ["max.poll.interval.ms"] = "6000" },
        };
        var monitor = new MonitorOptions
        {
            Estimator = new() { Cut = Cut.Parse("..0.5"), Method = IntervalMethod.Normal, MaxBlocks = 64 },
            Refresh = Refresh.EveryObservations(1),
        };

        using (new Background(stop => TopicMonitor.Run(options, RecordFormat.Of(ValueFormat.Text, new()), monitor, listener, TimeProvider.System, stop)))
        {
            try
            {
                Wait.Until(() => listener.HasSaid("paused"));

                // Long enough to be evicted, had the member stopped polling.
                Thread.Sleep(TimeSpan.FromSeconds(8));
                Assert.InRange(listener.Counts.Observations, 1, KafkaOutbox.Capacity + 1);
                Assert.All([0, 1], partition => Assert.Equal(0, scenario.Cluster.Committed(scenario.Group, scenario.Input, partition) ?? 0));
            }
            finally
            {
                gate.Set();
            }

            Wait.Until(() => listener.Results.Count >= 16_000);
        }

        Assert.False(listener.HasSaid("taken back"), string.Join('\n', listener.Messages));
        Assert.Equal(
            scenario.Analyze("--every", "1").Select(Results.Numbers).Order(StringComparer.Ordinal),
            listener.Results.Select(result => Results.Numbers(JsonElement.Parse(ResultJson.ToUtf8(result)))).Order(StringComparer.Ordinal));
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

        using (new Background(stop => TopicMonitor.Run(Options(scenario), RecordFormat.Of(ValueFormat.Text, new()), monitor, listener, TimeProvider.System, stop)))
        {
            try
            {
                Wait.Until(() => blocked);
                for (var count = 1000; count <= 3000; count += 1000)
                {
                    scenario.SendUpTo(count);
                    Wait.Until(() => listener.Counts.Observations == count);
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
