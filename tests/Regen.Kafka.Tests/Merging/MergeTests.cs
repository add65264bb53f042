using System.Globalization;
using System.Text.Json;
using Confluent.Kafka;
using Regen.Models;

namespace Regen.Kafka.Tests;

/// <summary>Topics keyed by an order, whose measurements are spread over all partitions.</summary>
public sealed class MergeTests : IDisposable
{
    private static readonly DateTimeOffset Start = new(DateTime.UtcNow.Date.AddDays(-1), TimeSpan.Zero);

    private readonly TestCluster _cluster = new();
    private readonly string _topic;

    // The last partition stays empty.
    public MergeTests() => _topic = _cluster.CreateTopic("orders", 4);

    [Theory]
    [InlineData("--no-key --value wait", "--value wait")]
    [InlineData("--key route --value wait --stat mean,p90", "--key route --value wait --stat mean,p90")]
    [InlineData("--key route --key zone --value wait --time at --window 10m", "--key route --key zone --value wait --time at --window 10m")]
    [InlineData("--no-key --value wait -X group.protocol=consumer", "--value wait")]
    public void Merged_GiveTheDigitsOfAFileInOrderOfTime(string flags, string flagsOfAFile)
    {
        var lines = SendOrders(stamped: !flags.Contains("--time", StringComparison.Ordinal));

        var run = Watch($"--merge-partitions {flags}");

        Assert.Equal(InProcess.Run($"watch --every 1h {flagsOfAFile}", string.Join('\n', lines)).Results.Latest(), run.Results.Latest());
        Assert.All(run.Results, result => Assert.Equal((_topic, false), (result.Text("topic"), result.TryGetProperty("partition", out _))));
        Assert.DoesNotContain("Nearly every", run.Error);
    }

    [Fact]
    public void Keys_ThatAreNearlyAllNew_AreWarnedOfOnce_NamingTheFlags()
    {
        SendOrders(count: 200);

        var warning =
            Assert.Single(Watch("--value wait").Error.Split('\n'), line => line.Contains("Nearly every", StringComparison.Ordinal));

        Assert.All(["200 in 200", "--merge-partitions", "--no-key", "--key"], part => Assert.Contains(part, warning));
    }

    [Fact]
    public void Sides_AreComparedAcrossPartitions_AsInAFile()
    {
        var lines = SendOrders();

        var run = InProcess.Run(
            $"watch --kafka {_cluster.Brokers} --topic {_topic} --from-beginning --stop-at-end --value wait --by route=/a");

        var file = InProcess.Run("watch --every 1h --value wait --by route=/a", string.Join('\n', lines));
        Assert.Equal((file.ExitCode, file.Results[^1].Number("upper").Value), (run.ExitCode, run.Results[^1].Number("upper")));
    }

    [Fact]
    public async Task Library_MergesToo()
    {
        double[] waits = Model.MM1(0.7).Values(2000, seed: 1);
        _cluster.Send(_topic, waits.Select((wait, i) => new TestRecord(i % 3, [(byte)i], Serializers.Double.Serialize(wait, default))
        {
            Time = Start.AddSeconds(i),
        }));
        var options = _cluster.Options(_topic) with { FromBeginning = true, StopAtEnd = true, MergePartitions = true, NoKey = true };
        var expected = new RegenerativeEstimator();
        expected.Add(waits);

        var last = await new KafkaSource<double>(options, Deserializers.Double, wait => new Observation(wait))
            .ConfidenceIntervals(stop: TestContext.Current.CancellationToken).LastAsync(TestContext.Current.CancellationToken);

        Assert.Equal((-1, expected.Estimate().Lower.Value), (last.Partition, last.Estimate.Lower));
    }

    [Fact]
    public void Record_ThatComesAfterTheWait_IsCountedAndReportedAsLate()
    {
        using var regen = RegenProcess.Start(
            [
                "watch", .. _cluster.Flags, "--topic", _topic, "--from-beginning",
                "--merge-partitions", "--merge-wait", "200ms", "--every", "100ms",
            ]);
        _cluster.Send(_topic, [new TestRecord(0, "q", "1") { Time = Start.AddSeconds(5) }]);
        regen.WaitUntil(() => regen.Lines.Length > 0);

        _cluster.Send(_topic, [new TestRecord(1, "q", "3") { Time = Start }]);

        regen.WaitUntil(() => regen.Results[^1].Whole("seen") == 2 && regen.Error.Contains("Late records", StringComparison.Ordinal));
        Assert.Equal(1, regen.Results[^1].Whole("lateTimestamps"));
    }

    [Fact]
    public void Kills_OnABacklog_LeaveTheDigitsOfAnalyze()
    {
        using var scenario = new Scenario(partitions: 3, length: 40_000) { IsSpread = true };
        string[] flags = ["--checkpoint-every", "10ms", "--every", "2000"];
        scenario.SendUpTo(25_000);
        var first = scenario.Start(flags);
        first.WaitUntil(() => scenario.Cluster.Committed(scenario.Group, scenario.Input) > 0);
        first.Kill();

        scenario.SendUpTo(40_000);
        var second = scenario.Start(flags);
        scenario.StopAndCompare(second);
        Assert.Contains("(all partitions) from its checkpoint at offsets", second.Error);
    }

    [Fact]
    public void OfTwoMembers_OneStandsBy_AndTakesOverWhenTheOtherIsKilled()
    {
        using var scenario = new Scenario(partitions: 3) { IsSpread = true };
        scenario.SendUpTo(1000);
        RegenProcess[] members = [scenario.Start("--checkpoint-every", "200ms"), scenario.Start("--checkpoint-every", "200ms")];
        static bool StandsBy(RegenProcess member) => member.Error.Contains("Standing by", StringComparison.Ordinal);
        members[0].WaitUntil(() => members.Any(StandsBy));
        var standby = members.First(StandsBy);
        scenario.AwaitCheckpoints(standby);

        members.Single(member => member != standby).Signal("STOP");
        scenario.SendUpTo(3000);
        members.Single(member => member != standby).Kill();

        scenario.StopAndCompare(standby);
    }

    [Fact]
    public void Checkpoint_OfSinglePartitions_IsNotTakenForAMergedOne()
    {
        SendOrders(count: 10);
        var flags =
            $"--value wait --key route --checkpoint-topic {_cluster.CreateTopic("state", compacted: true)} -X session.timeout.ms=6000";
        Watch($"{flags} -X partition.assignment.strategy=range");

        var run = InProcess.Run($"watch --kafka {_cluster.Brokers} --topic {_topic} --stop-at-end --merge-partitions {flags}");

        Assert.Equal(1, run.ExitCode);
        Assert.All(["merge-partitions", "use another group"], part => Assert.Contains(part, run.Error));
    }

    public void Dispose() => _cluster.Dispose();

    /// <param name="stamped">Whether the records' timestamps are in order, or say nothing of it.</param>
    /// <param name="count">How many.</param>
    private string[] SendOrders(bool stamped = true, int count = 6000)
    {
        var random = new Random(1);
        string[] lines = [.. Model.MM1(0.7).Values(count, seed: 2).Select((wait, i) =>
            JsonSerializer.Serialize(new { at = Start.AddSeconds(i), route = random.Next(2) == 0 ? "/a" : "/b", zone = i % 2, wait }))];
        _cluster.Send(_topic, lines.Select((line, i) => new TestRecord(random.Next(3), i.ToString(CultureInfo.InvariantCulture), line)
        {
            Time = stamped ? Start.AddSeconds(i) : Start,
        }));
        return lines;
    }

    private Outcome Watch(string flags) =>
        InProcess.Run($"watch --kafka {_cluster.Brokers} --topic {_topic} --from-beginning --stop-at-end --every 1h {flags}").Succeeded();
}
