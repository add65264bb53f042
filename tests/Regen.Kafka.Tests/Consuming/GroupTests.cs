using Confluent.Kafka;

namespace Regen.Kafka.Tests;

/// <summary>Which group a run joins, and where it starts.</summary>
public sealed class GroupTests : IDisposable
{
    private readonly TestCluster _cluster = new();
    private readonly TempFolder _folder = new();
    private readonly string _topic;
    private readonly string _app;

    public GroupTests() => (_topic, _app) = (_cluster.CreateTopic("in", 2), _cluster.Name("app"));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void GroupInAFile_IsNotJoined_ButSaysWhereToStart(bool withCheckpoints)
    {
        var state = withCheckpoints ? _cluster.CreateTopic("state", compacted: true) : null;
        _cluster.Send(_topic, "q", "100", "1", "3");
        _cluster.Commit(_app, _topic, 0, 1);

        var run = Watch(
            $"--kafka-config {_folder.Write("app.properties", $"group.id={_app}")} "
            + $"{(withCheckpoints ? $"--checkpoint-topic {state}" : "")}");

        Assert.Equal((2, 1), (run.Results[^1].Number("sampleMean"), _cluster.Committed(_app, _topic)));
        Assert.All(
            [$"'{_app}', may be an application's", "--group", $"Using the consumer group 'regen-{state}"],
            part => Assert.Contains(part, run.Error));
    }

    [Fact]
    public void GroupInAFile_ThatHasCheckpoints_IsCarriedOn()
    {
        var state = $"--checkpoint-topic {_cluster.CreateTopic("state", 2, compacted: true)} --from-beginning";
        _cluster.Send(_topic, "q", "1");
        Watch($"{state} -X group.id={_app}");
        _cluster.Send(_topic, "q", "3");

        var run = Watch($"{state} --kafka-config {_folder.Write("regen.properties", $"group.id={_app}")}");

        Assert.Equal((2, 2), (run.Results[^1].Whole("seen"), _cluster.Committed(_app, _topic)));
        Assert.Contains($"Using the consumer group '{_app}'.", run.Error);
        Assert.DoesNotContain("application's", run.Error);
    }

    [Fact]
    public void Partition_WithNoCommitBesideOneThatHasOne_StartsAtItsBeginning()
    {
        _cluster.Send(_topic, [new TestRecord(0, "old", "1"), new TestRecord(1, "new", "2")]);
        _cluster.Commit(_app, _topic, 0, 1);

        Assert.Equal(["new"], Watch($"--group {_app}").Results.Select(result => result.Text("series")).Distinct());
    }

    [Theory]
    [InlineData("group.protocol=CONSUMER")]
    [InlineData("max.poll.interval.ms=10000")]
    [InlineData("max.poll.interval.ms=8000")]
    [InlineData("key.deserializer=org.apache.kafka.common.serialization.StringDeserializer")]
    public void Settings_OfAnotherProgram_WorkWithACheckpointTopic(string setting)
    {
        _ = _cluster.Faults;
        _cluster.Send(_topic, "q", "1");
        var file = _folder.Write("app.properties", $"{setting}\nauto.offset.reset=EARLIEST");

        var run = InProcess.Run(
            $"watch --kafka {_cluster.Brokers} --topic {_topic} --stop-at-end --kafka-config {file} --checkpoint-topic "
            + $"{_cluster.CreateTopic("state")}");

        Assert.Equal(1, run.Succeeded().Results[^1].Whole("seen"));
    }

    [Fact]
    public void StopAtEnd_InAMemberThatGetsNoPartition_Ends()
    {
        _ = _cluster.Faults;
        var only = _cluster.CreateTopic("only");
        string[] flags =
        [
            "watch", .. _cluster.Flags, "--topic", only, "--group", _app, "-X", "session.timeout.ms=6000", "-X",
            "heartbeat.interval.ms=500",
        ];
        using var holder = RegenProcess.Start(flags);
        holder.WaitUntil(() => holder.Error.Contains("Reading", StringComparison.Ordinal));

        using var extra = RegenProcess.Start([.. flags, "--stop-at-end"]);

        Assert.Equal(0, extra.WaitForExit());
        Assert.Contains("nothing to read", extra.Error);
    }

    [Theory]
    [InlineData(40, 3, 200, nameof(Rewind.Repeat))]
    [InlineData(40, 4, 200, nameof(Rewind.Truncation))]
    [InlineData(40, null, 200, nameof(Rewind.Truncation))]
    [InlineData(40, 3, 40, nameof(Rewind.Truncation))]
    [InlineData(10, 3, 40, nameof(Rewind.Reset))]
    [InlineData(10, 0, 200, nameof(Rewind.Reset))]
    public void GoingBack_FromOffset100InEpoch3_IsARepeatOnlyInAnEpochThatWasRead(long offset, int? epoch, long end, string rewind) =>
        Assert.Equal(rewind, OffsetJumps.Classify(offset, epoch, 100, 3, new WatermarkOffsets(10, end)).ToString());

    public void Dispose()
    {
        _folder.Dispose();
        _cluster.Dispose();
    }

    private Outcome Watch(string flags) =>
        InProcess.Run($"watch --kafka {_cluster.Brokers} --topic {_topic} --stop-at-end -X session.timeout.ms=6000 {flags}").Succeeded();
}
