namespace Regen.Kafka.Tests;

/// <summary>Real processes join, leave and die. Each test ends by comparing the output topic with <c>regen analyze</c>.</summary>
public class RecoveryTests
{
    private static readonly string[] Often = ["--checkpoint-every", "200ms"];
    private static readonly string[] Never = ["--checkpoint-every", "1h"];

    [Fact]
    public void Kill_ThenRestart_GivesTheNumbersOfAnalyze()
    {
        using var scenario = new Scenario { Estimation = ["--stat", "mean,p95"] };
        scenario.SendUpTo(1000);
        var first = scenario.Start(Often);
        scenario.AwaitCheckpoints(first);
        scenario.SendUpTo(2500);
        first.Kill();

        scenario.SendUpTo(3000);
        var second = scenario.Start();
        scenario.StopAndCompare(second);
        Assert.Contains("from its checkpoint", second.Error);
    }

    [Fact]
    public void Kill_WithWholeBatchesInFlight_GivesTheNumbersOfAnalyze()
    {
        using var scenario = new Scenario(length: 40_000);
        string[] flags = ["--checkpoint-every", "10ms", "--every", "5000"];
        scenario.SendUpTo(25_000);
        var first = scenario.Start(flags);
        first.WaitUntil(() => first.Lines.Length >= 4);
        first.Kill();

        scenario.SendUpTo(40_000);
        scenario.StopAndCompare(scenario.Start(flags));
    }

    [Fact]
    public void Kill_AfterResultsButBeforeAnyProgressIsSaved_ReplaysFromTheFirstEmptyCheckpoint()
    {
        using var scenario = new Scenario();
        scenario.Cluster.Send(scenario.Input, "before the start", "1");
        string[] fromTheEnd = [.. scenario.Watch(Never).Where(word => word != "--from-beginning")];
        using var first = RegenProcess.Start(fromTheEnd);
        first.WaitUntil(() => scenario.Cluster.Committed(scenario.Group, scenario.Input, 0) == 1
            && scenario.Cluster.Committed(scenario.Group, scenario.Input, 1) == 0);
        scenario.SendUpTo(1000);
        scenario.AwaitResults(first);
        first.Kill();

        scenario.SendUpTo(3000);
        using var second = RegenProcess.Start(fromTheEnd);
        scenario.StopAndCompare(second);
        Assert.Contains("partition 0 from its checkpoint at offset 1, with 0 series", second.Error);
    }

    [Theory]
    [InlineData("cooperative-sticky")]
    [InlineData("range")]
    public void SecondMember_Joins_TakesItsShareWithTheState(string strategy)
    {
        using var scenario = new Scenario();
        string[] flags = [.. Never, "-X", $"partition.assignment.strategy={strategy}"];
        scenario.SendUpTo(1000);
        var first = scenario.Start(flags);
        scenario.AwaitResults(first);

        var second = scenario.Start(flags);
        second.WaitUntil(() => second.Lines.Length > 0);
        scenario.SendUpTo(3000);
        scenario.StopAndCompare(first, second);
        Assert.Contains("from its checkpoint at offset 2000, with 2 series", second.Error);
    }

    [Fact]
    public void OneOfTwoMembers_IsKilled_TheOtherTakesOver()
    {
        using var scenario = new Scenario();
        scenario.SendUpTo(1000);
        var (survivor, victim) = (scenario.Start(Often), scenario.Start(Often));
        victim.WaitUntil(() => victim.Lines.Length > 0 && survivor.Lines.Length > 0);
        scenario.AwaitCheckpoints(victim);
        scenario.SendUpTo(2500);
        victim.Kill();

        scenario.SendUpTo(3000);
        scenario.StopAndCompare(survivor);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Broker_GoesDownAndComesBack_NothingIsLostOrCountedTwice(bool pastTheSessionTimeout)
    {
        using var scenario = new Scenario();
        var faults = scenario.Cluster.Faults;
        scenario.SendUpTo(1000);
        var member = scenario.Start(Often);
        scenario.AwaitResults(member);
        scenario.SendUpTo(2000);

        faults.TakeDown();
        member.WaitUntil(
            () => member.Error.Contains(pastTheSessionTimeout ? "taken back its partitions" : "Trying again", StringComparison.Ordinal));
        faults.BringUp();

        scenario.SendUpTo(3000);
        scenario.StopAndCompare(member);
    }

    [Fact]
    public void NoCheckpointTopic_PartitionsLostAndGivenBack_KeepTheirState()
    {
        using var scenario = new Scenario();
        var faults = scenario.Cluster.Faults;
        scenario.SendUpTo(1000);
        using var member = RegenProcess.Start(
            [.. scenario.Watch().Where(word => word != "--checkpoint-topic" && word != scenario.Checkpoints)]);
        scenario.AwaitResults(member);

        faults.TakeDown();
        member.WaitUntil(() => member.Error.Contains("taken back its partitions", StringComparison.Ordinal));
        faults.BringUp();

        scenario.SendUpTo(3000);
        scenario.StopAndCompare(member);
    }

    [Fact]
    public void EvictedMember_WakesUpLate_DoesNotDisturbItsSuccessor()
    {
        using var scenario = new Scenario(partitions: 1);
        scenario.SendUpTo(1000);
        var sleeper = scenario.Start(Often);
        scenario.AwaitResults(sleeper);
        sleeper.Signal("STOP");

        scenario.SendUpTo(2500);
        var successor = scenario.Start(Often);
        scenario.AwaitCheckpoints(successor);
        sleeper.Signal("CONT");
        sleeper.WaitUntil(() => sleeper.Error.Contains("taken back its partitions", StringComparison.Ordinal));

        scenario.SendUpTo(3000);
        scenario.StopAndCompare(successor, sleeper);
    }

    [Fact]
    public void Broker_IsDownAtShutdown_TheRunFailsAndSaysWhatWasNotSaved()
    {
        using var scenario = new Scenario();
        var faults = scenario.Cluster.Faults;
        scenario.SendUpTo(100);
        var member = scenario.Start(Never);
        scenario.AwaitResults(member);

        faults.TakeDown();
        member.Signal("TERM");

        Assert.Equal(1, member.WaitForExit());
        Assert.Contains("did not take the last results or checkpoints", member.Error);
    }
}
