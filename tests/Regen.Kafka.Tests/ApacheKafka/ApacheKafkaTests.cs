using System.Text.Json;
using Regen.Connectors;
using Regen.Streaming;

namespace Regen.Kafka.Tests;

/// <summary>What only a real broker does: compaction, permissions, added partitions, deleted topics and recovery from a crash.</summary>
public sealed class ApacheKafkaTests(ApacheBroker broker) : IClassFixture<ApacheBroker>
{
    private static readonly string[] Often = ["--checkpoint-every", "100ms"];

    private readonly Listener _listener = new();

    [Fact]
    public void Compaction_OfTheCheckpointTopic_LeavesTheNewest_ForTheNextMember()
    {
        using var scenario = new Scenario(cluster: new TestCluster(broker));
        scenario.SendUpTo(1);
        var first = scenario.Start(Often);

        // The first checkpoints are gone from the log itself, and not merely marked as deleted.
        first.WaitUntil(() =>
        {
            scenario.SendUpTo(Math.Min(scenario.Sent + 10, 2500));
            scenario.AwaitCheckpoints(first);
            return scenario.Cluster.Read(scenario.Checkpoints).GroupBy(record => record.Partition)
                .Count(log => log.First().Offset > 0) == 2;
        });
        scenario.SendUpTo(scenario.Sent + 200);
        first.Kill();

        scenario.SendUpTo(3000);
        var second = scenario.Start();
        scenario.StopAndCompare(second);
        Assert.DoesNotContain("no earlier state", second.Error);
    }

    [Fact]
    public void Broker_CrashesAndRecovers_NothingIsLostOrCountedTwice()
    {
        using var scenario = new Scenario(cluster: new TestCluster(broker, alone: true));
        scenario.SendUpTo(1000);
        var member = scenario.Start(Often);
        scenario.AwaitCheckpoints(member);
        scenario.SendUpTo(2000);

        broker.Kill();
        try
        {
            member.WaitUntil(() => member.Error.Contains("Trying again", StringComparison.Ordinal));
        }
        finally
        {
            broker.Revive();
        }

        scenario.SendUpTo(3000);
        scenario.StopAndCompare(member);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AddedPartition_IsReadFromItsBeginning_WhileRunningAndAfterARestart(bool merged)
    {
        using var cluster = new TestCluster(broker);
        var topic = cluster.CreateTopic("in");
        var options = cluster.Options(topic) with { Group = cluster.Name("group"), MergePartitions = merged };
        cluster.Send(topic, "old", "1");
        using (Watch(options))
        {
            Wait.Until(() => cluster.Committed(options.Group, topic) == 1, Said);
            cluster.SetPartitions(topic, 2);
            cluster.Send(topic, Enumerable.Repeat(new TestRecord(1, "second", "2"), 5));
            Wait.Until(() => Latest("second")?.Estimate.Seen == 5, Said);
        }

        cluster.SetPartitions(topic, 3);
        cluster.Send(topic, Enumerable.Repeat(new TestRecord(2, "third", "3"), 7));
        TopicMonitor.Run(
            options with { StopAtEnd = true }, Text, _listener.Run(new MonitorOptions(), TestContext.Current.CancellationToken));

        Assert.Equal((null, 7), (Latest("old"), Latest("third")?.Estimate.Seen));
        Assert.True(_listener.HasSaid("partition 1 from its beginning"), Said());
    }

    [Fact]
    public void Input_ThatMayNotBeRead_FailsAtTheStart_AndLaterIsRepeatedAndNotReady()
    {
        using var cluster = new TestCluster(broker);
        var topic = cluster.CreateTopic("in");
        cluster.Send(topic, "q", "1");
        using (Watch(cluster.Options(topic) with { FromBeginning = true }))
        {
            Wait.Until(() => Latest("q") is not null, Said);

            broker.Grant(topic, "Describe,Write");
            Wait.Until(() => _listener.Messages.Count(message => message.Contains("may not read", StringComparison.Ordinal)) >= 2, Said);
            Assert.Contains($"may not read the topic '{topic}'", _listener.Health.Problem);

            var refused = InProcess.Run(["watch", .. cluster.Flags, "--topic", topic, "--stop-at-end"]);
            Assert.Equal(1, refused.ExitCode);
            Assert.Contains($"may not read the topic '{topic}'. It needs Read", refused.Error);

            broker.Grant(topic, "Read");
            Wait.Until(() => _listener.Health.Problem is null, Said);
            cluster.Send(topic, "q", "3");
            Wait.Until(() => Latest("q").Estimate.Seen == 2, Said);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Output_ThatIsDeniedOrMissing_CountsFailedCheckpoints_UntilItIsMended(bool missing)
    {
        using var cluster = new TestCluster(broker);
        var (topic, output) = (cluster.CreateTopic("in"), missing ? cluster.Name("out") : cluster.CreateTopic("out"));
        if (!missing)
        {
            broker.Grant(output, "Describe,Read");
            Wait.Until(() => !cluster.MayWrite(output));
        }

        cluster.Send(topic, "q", "1", "3");
        using (Watch(cluster.Options(topic) with { FromBeginning = true, OutputTopic = output }))
        {
            Wait.Until(() => _listener.Health.CheckpointFailures.Value > 0 && _listener.Health.Problem is not null, Said);
            Assert.Contains($"Cannot write to the topic '{output}'", _listener.Health.Problem);

            (missing ? () => cluster.CreateTopic("out") : (Action)(() => broker.Grant(output, "Write")))();
            Wait.Until(() => _listener.Health.Problem is null, Said);
        }

        Assert.Equal(2, JsonElement.Parse(cluster.Read(output)[^1].Value).Number("sampleMean"));
    }

    [Fact]
    public void DeletedTopic_FallsIdle_Expires_AndLeavesTheTotal()
    {
        using var cluster = new TestCluster(broker);
        var (kept, doomed, group) = (cluster.CreateTopic("kept"), cluster.CreateTopic("doomed"), cluster.Name("workers"));
        foreach (var (topic, lag) in new[] { (kept, 2), (doomed, 30) })
        {
            cluster.Send(topic, "job", [.. Enumerable.Repeat("job", lag + 1)]);
            cluster.Commit(group, topic, 0, 1);
        }

        var monitor = new MonitorOptions { Refresh = Refresh.Every(TimeSpan.FromMilliseconds(100)), ExpireAfter = TimeSpan.FromSeconds(8) };
        var polls = new LagOptions { LagOf = [group], Poll = TimeSpan.FromMilliseconds(200) };
        using var run = new Background(stop => LagMonitor.Run(cluster.Options(kept, doomed), polls, _listener.Run(monitor, stop)));
        Wait.Until(() => Latest("total")?.Estimate.Latest == 32, Said);

        broker.DeleteTopic(doomed);

        Wait.Until(() => _listener.HasSaid($"removed {doomed}/0") && Latest("total") is { Estimate.Latest: 2, Partial: false }, Said);
        Assert.Equal(Status.Idle, Latest($"{doomed}/0").Estimate.Status);
        Assert.True(_listener.HasSaid($"The topic '{doomed}' no longer exists"));
    }

    private static RecordFormat Text => RecordFormat.Of(ValueFormat.Text, new ReadOptions());

    private Background Watch(KafkaOptions options) => new(stop => TopicMonitor.Run(
        options with { CheckpointEvery = TimeSpan.FromMilliseconds(200) },
        Text,
        _listener.Run(new MonitorOptions { Refresh = Refresh.Every(TimeSpan.FromMilliseconds(100)) }, stop)));

    private SeriesResult Latest(string series) => _listener.Results.LastOrDefault(result => result.Estimate.Series == series);

    private string Said() => string.Join('\n', _listener.Messages);
}
