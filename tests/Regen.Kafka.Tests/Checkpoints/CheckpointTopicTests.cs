using Confluent.Kafka;

namespace Regen.Kafka.Tests;

/// <summary>Runs of the tool that follow one another through a checkpoint topic, which is tampered with in between.</summary>
public class CheckpointTopicTests
{
    private const short ProduceRequest = 0;

    [Fact]
    public void TornCheckpoint_AtAHigherOffset_IsPassedOverAndThenDeleted()
    {
        using var scenario = new Scenario(partitions: 1);
        RunToEnd(scenario, 1000);
        var whole = Live(scenario)[0];
        var ledger = new CheckpointLedger(ChunkKey.Parse(whole.Key).Value.Owner, whole.Partition);
        var torn = ledger.Chunks(new CheckpointWrite(8000, Guid.NewGuid()), new byte[3000], chunkSize: 1000).SkipLast(1);
        scenario.Cluster.Send(scenario.Checkpoints, torn.Select(chunk => new TestRecord(chunk.Partition, chunk.Key, chunk.Value)));

        var error = RunToEnd(scenario, 3000).Error;

        Assert.Contains("Passing over an incomplete or damaged checkpoint", error);
        Assert.Contains("from its checkpoint at offset 4000", error);
        scenario.Compare();
        Assert.Equal([12_000], LiveOffsets(scenario));
    }

    [Fact]
    public void StaleCheckpoint_WrittenLate_LosesToTheHigherOffset()
    {
        using var scenario = new Scenario(partitions: 1);
        RunToEnd(scenario, 1000);
        var stale = Live(scenario);
        RunToEnd(scenario, 2500);
        scenario.Cluster.Send(scenario.Checkpoints, stale);

        Assert.Contains("from its checkpoint at offset 10000", RunToEnd(scenario, 3000).Error);
        scenario.Compare();
        Assert.Equal([12_000], LiveOffsets(scenario));
    }

    [Fact]
    public void StaleCheckpoint_BehindTheGroupsOffset_IsStillARightPlaceToResume()
    {
        using var scenario = new Scenario(partitions: 1);
        RunToEnd(scenario, 1000);
        var stale = Live(scenario);
        RunToEnd(scenario, 2500);
        scenario.Cluster.Send(scenario.Checkpoints, Live(scenario).Select(chunk => chunk with { Value = null }).Concat(stale));

        Assert.Contains("from its checkpoint at offset 4000", RunToEnd(scenario, 3000).Error);
        scenario.Compare();
    }

    [Fact]
    public void Checkpoint_OverOneMegabyte_IsCutIntoChunksAndResumed()
    {
        using var scenario = new Scenario(keys: 90, partitions: 1, length: 1700) { Estimation = ["--method", "normal"] };
        RunToEnd(scenario, 800);
        RunToEnd(scenario, 1600);
        var chunks = Live(scenario);
        Assert.True(chunks.Sum(chunk => chunk.Value.Length) > 1 << 20, "The checkpoint must be too large for one record.");
        Assert.Equal((chunks.Sum(chunk => chunk.Value.Length) / 500_000) + 1, chunks.Count);
        Assert.All(chunks, chunk => Assert.InRange(chunk.Value.Length, 1, 500_000));

        Assert.Contains("from its checkpoint at offset 144000, with 90 series", RunToEnd(scenario, 1700).Error);
        scenario.Compare();
    }

    [Fact]
    public void Checkpoint_InAnotherPartitionOfItsTopic_IsFound()
    {
        using var scenario = new Scenario(partitions: 1);
        RunToEnd(scenario, 1000);
        var chunks = Live(scenario);
        scenario.Cluster.Send(scenario.Checkpoints, chunks.Select(chunk => chunk with { Value = null }));
        scenario.Cluster.Send(scenario.Checkpoints, chunks.Select(chunk => chunk with { Partition = 1 - chunk.Partition }));

        Assert.Contains("from its checkpoint at offset 4000", RunToEnd(scenario, 1500).Error);
        scenario.Compare();
        Assert.Equal([6000], LiveOffsets(scenario));
    }

    [Fact]
    public void Checkpoint_OfOtherOptions_IsRefusedAndLeftAlone()
    {
        using var scenario = new Scenario(partitions: 1);
        RunToEnd(scenario, 100);
        var before = scenario.Cluster.Read(scenario.Checkpoints).Count;

        var run = InProcess.Run(scenario.Watch("--stop-at-end", "--window", "500"));

        Assert.Equal(1, run.ExitCode);
        Assert.Contains("window", run.Error);
        Assert.Contains("use another group", run.Error);
        Assert.Equal(before, scenario.Cluster.Read(scenario.Checkpoints).Count);
    }

    [Fact]
    public void Writes_RefusedForAWhile_AreSentAgain()
    {
        using var scenario = new Scenario(partitions: 1);
        scenario.SendUpTo(1000);
        scenario.Cluster.Faults.FailNext(
            ProduceRequest, ErrorCode.TopicAuthorizationFailed, ErrorCode.NotEnoughReplicas, ErrorCode.Local_Transport);

        Assert.Contains("Cannot write to the topic", RunToEnd(scenario, 1000).Error);
        scenario.Compare();
        Assert.Equal([4000], LiveOffsets(scenario));
    }

    [Fact]
    public void Checkpoint_Refused_IsCountedAsAFailure()
    {
        using var scenario = new Scenario(partitions: 1);
        scenario.SendUpTo(10);
        scenario.Cluster.Faults.FailNext(ProduceRequest, ErrorCode.TopicAuthorizationFailed);
        var options = new KafkaOptions
        {
            Brokers = scenario.Cluster.Brokers,
            Topics = [scenario.Input],
            CheckpointTopic = scenario.Checkpoints,
            FromBeginning = true,
            StopAtEnd = true,
        };
        var listener = new Listener();

        TopicMonitor.Run(options, RecordFormat.Of(ValueFormat.Text, new()), listener.Run(new(), TestContext.Current.CancellationToken));

        // The client goes on refusing the topic until it next reads its metadata, so the number of tries varies.
        Assert.Equal((2, true), (listener.Health.Checkpoints.Value, listener.Health.CheckpointFailures.Value > 0));
    }

    [Fact]
    public void Retention_HasRemovedTheNextOffset_TheGapIsReportedAndTheOpenBlockDiscarded()
    {
        using var scenario = new Scenario(partitions: 1) { Estimation = ["--atom", "0"] };
        var faults = scenario.Cluster.Faults;
        scenario.Cluster.Send(scenario.Input, "q", "0", "2", "0", "100");
        RunToEnd(scenario, 0);
        scenario.Cluster.Send(scenario.Input, "q", "7", "7", "7");
        scenario.Cluster.Send(scenario.Input, "q", "100", "0", "4", "0");
        faults.DeleteRecords(scenario.Input, 0, before: 7);

        var run = RunToEnd(scenario, 0);

        // The blocks are (2, 0) and (4, 0). Neither 100 is in one, since their block spans the gap.
        Assert.Contains($"3 records of {scenario.Input} partition 0, from offset 4, were deleted", run.Error);
        Assert.Equal((8, 2, 1.5), (run.Results[^1].Whole("seen"), run.Results[^1].Whole("blocks"), run.Results[^1].Number("estimate")));
    }

    [Fact]
    public void Topic_CreatedAnewWithLowerOffsets_StartsAfreshAndReplacesTheOldCheckpoint()
    {
        using var old = new Scenario(partitions: 1);
        using var scenario = new Scenario(partitions: 1);
        RunToEnd(old, 1000);
        var owner = new CheckpointOwner(scenario.Group, scenario.Input, 0);
        scenario.Cluster.Send(
            scenario.Checkpoints,
            Live(old).Select(chunk => chunk with { Key = (ChunkKey.Parse(chunk.Key).Value with { Owner = owner }).ToBytes() }));

        Assert.Contains("truncated or created anew", RunToEnd(scenario, 300).Error);
        Assert.Equal([1200], LiveOffsets(scenario));
        Assert.Equal(1200, scenario.Cluster.Committed(scenario.Group, scenario.Input));
        Assert.Equal(
            scenario.Analyze().Latest(),
            scenario.Cluster.Read(scenario.Output).Select(record => System.Text.Json.JsonElement.Parse(record.Value)).Latest());
    }

    [Fact]
    public void NoCheckpointTopic_SaysSo_AndResumesFromTheGroupsOffsetWithNoState()
    {
        using var cluster = new TestCluster();
        var topic = cluster.CreateTopic("in");
        var watch =
            $"watch --kafka {cluster.Brokers} --topic {topic} --group {cluster.Name("group")} --from-beginning --stop-at-end -X "
            + "session.timeout.ms=6000";
        cluster.Send(topic, "q", "1", "2", "3");
        Assert.Contains("state will not survive", InProcess.Run(watch).Succeeded().Error);

        cluster.Send(topic, "q", "10", "20");

        Assert.Equal(15, Assert.Single(InProcess.Run(watch).Succeeded().Results).Number("sampleMean"));
    }

    private static Outcome RunToEnd(Scenario scenario, int count)
    {
        scenario.SendUpTo(count);
        return InProcess.Run(scenario.Watch("--stop-at-end", "--every", "1h")).Succeeded();
    }

    /// <summary>What compaction would leave.</summary>
    private static List<TestRecord> Live(Scenario scenario) =>
    [
        .. scenario.Cluster.Read(scenario.Checkpoints).GroupBy(record => (record.Partition, ChunkKey.Parse(record.Key)))
            .Select(versions => versions.Last()).Where(record => record.Value is not null),
    ];

    private static long[] LiveOffsets(Scenario scenario) =>
        [.. Live(scenario).Select(chunk => ChunkKey.Parse(chunk.Key).Value.Write.Offset).Distinct()];
}
