using System.Globalization;
using Regen.Models;

namespace Regen.Kafka.Tests;

/// <summary>What must not stop a <c>watch</c> on Kafka, or cost it its state.</summary>
public sealed class LongRunTests : IDisposable
{
    private readonly TestCluster _cluster = new();

    public void Dispose() => _cluster.Dispose();

    [Fact]
    public void Records_OutputStuck_AreStillCheckpointedAndASignalStopsTheRun()
    {
        using var scenario = new Scenario(length: 500) { Estimation = ["--method", "normal", "--atom", "0"] };
        scenario.SendUpTo(500);
        using var regen = new RegenProcess(scenario.Watch("--every", "1", "--checkpoint-every", "200ms"), readsOutput: false);

        scenario.AwaitCheckpoints(regen);
        regen.Signal("TERM");

        Assert.Equal(0, regen.WaitForExit());
        scenario.Compare();
    }

    [Fact]
    public void Records_OneKeyPastTheRetainedLimit_TheOtherCarriesOn()
    {
        var topic = _cluster.CreateTopic("in");
        _cluster.Send(topic, Model.MM1(0.5).Values(1000, seed: 1)
            .Select((wait, i) => new TestRecord(0, i % 5 == 4 ? "quiet" : "busy", wait.ToString(CultureInfo.InvariantCulture))));

        var outcome = InProcess.Run($"watch --kafka {_cluster.Brokers} --topic {topic} --group {_cluster.Name("group")} --from-beginning "
            + "--stop-at-end --every end --stat correlation:1 --max-retained-values 300");

        Assert.Equal(1, outcome.ExitCode);
        Assert.Equal(
            [("busy", true), ("quiet", false)], outcome.Results.Select(result => (result.Text("series"), result.Text("status") == "idle")));
        Assert.Equal(200, outcome.Results[1].Whole("seen"));
    }

    [Theory]
    [InlineData(1, "")]
    [InlineData(3, " --merge-partitions")]
    public void Records_OneDatedIn2099_IsWarnedOfAndTheWindowMovesOn(int partitions, string flags)
    {
        var (topic, start) = (_cluster.CreateTopic("in", partitions), DateTimeOffset.UtcNow.AddDays(-1));
        _cluster.Send(topic, Model.MM1(0.5).Values(9000, seed: 1).Select((wait, i) =>
            new TestRecord(i % partitions, "a", wait.ToString(CultureInfo.InvariantCulture))
            {
                Time = i == 3000 ? start.AddYears(70) : start.AddSeconds(i),
            }));

        var outcome = InProcess.Run($"watch --kafka {_cluster.Brokers} --topic {topic} --group {_cluster.Name("group")} --from-beginning "
            + "--stop-at-end --every end --window 1h" + flags).Succeeded();

        Assert.Contains("leapt far ahead", outcome.Error, StringComparison.Ordinal);
        Assert.Equal((9000, 1), (outcome.Results[0].Whole("seen"), outcome.Results[0].Whole("futureTimestamps")));
        Assert.InRange(outcome.Results[0].Whole("observations"), 3300, 3601);
    }

    [Fact]
    public void Lag_CheckpointCannotBeWritten_WarnsCarriesOnAndTriesAgain()
    {
        var (topic, group) = (_cluster.CreateTopic("in"), _cluster.Name("group"));
        _cluster.Send(topic, [new TestRecord(0, null, "job")]);
        _cluster.Commit(group, topic, 0, 0);
        using var folder = new TempFolder();
        var obstacle = Directory.CreateDirectory(folder["state.tmp"]);
        using var regen = RegenProcess.Start(
            "watch", "--kafka", _cluster.Brokers, "--lag-of", group, "--topic", topic, "--poll", "50ms",
            "--checkpoint", folder["state"], "--checkpoint-every", "200ms");
        regen.WaitUntil(() => regen.Error.Contains("Cannot write the checkpoint", StringComparison.Ordinal));

        obstacle.Delete();
        regen.WaitUntil(() => File.Exists(folder["state"]));
        regen.Signal("TERM");

        Assert.Equal(0, regen.WaitForExit());
    }
}
