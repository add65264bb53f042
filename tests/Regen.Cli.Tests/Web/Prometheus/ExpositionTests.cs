using Regen.AspNetCore.Live;
using Regen.AspNetCore.Prometheus;
using Regen.Streaming;
using static Regen.Cli.Tests.Web.Served;

namespace Regen.Cli.Tests.Web;

public sealed class ExpositionTests
{
    private readonly Board _board = NewBoard("mean>5", "p99<200", "stalled");

    [Fact]
    public void Lines_Result_GivesItsBoundsStatusAndAlerts()
    {
        _board.Publish(Result("orders", 6.25, Status.Drifting, alert: "mean>5"));

        Assert.Equal(
            [
                """regen_estimate{series="orders",statistic="mean"} 6.25""",
                """regen_lower{series="orders",statistic="mean"} 5.75""",
                """regen_upper{series="orders",statistic="mean"} 6.75""",
                """regen_blocks{series="orders",statistic="mean"} 200""",
                """regen_status{series="orders",statistic="mean",status="drifting"} 1""",
                """regen_alert{series="orders",statistic="mean",rule="mean>5"} 1""",
                """regen_alert{series="orders",statistic="mean",rule="stalled"} 0""",
            ],
            Samples().Where(line => line.Contains("orders") && !(line.StartsWith("regen_status", StringComparison.Ordinal) && line.EndsWith('0'))));
        Assert.Equal(7, Samples().Count(line => line.StartsWith("regen_status", StringComparison.Ordinal)));
    }

    [Fact]
    public void Lines_SeriesThatLosesItsInterval_LosesItsBounds()
    {
        _board.Publish(Result("a"));
        _board.Publish(Result("a", status: Status.Collecting));

        Assert.Contains("""regen_estimate{series="a",statistic="mean"} 4""", Samples());
        Assert.DoesNotContain(Samples(), line => line.Contains("regen_lower") || line.Contains("regen_upper"));
    }

    [Fact]
    public void Lines_ExpiredSeries_IsGone()
    {
        _board.Publish(Result("old", alert: "mean>5"));
        _board.Remove("old", null, null);

        Assert.DoesNotContain(Samples(), line => line.Contains("old"));
    }

    [Fact]
    public void Lines_KafkaSeries_HasItsTopicAndPartition()
    {
        _board.Publish(Result("a\"\\\n") with { Topic = "t", Partition = 1200 });
        _board.Publish(Result("total") with { Partial = true });

        Assert.Contains("""regen_estimate{series="a\"\\\n",statistic="mean",topic="t",partition="1200"} 4""", Samples());
        Assert.Equal(["""regen_partial{series="total",statistic="mean"} 1"""], Samples().Where(line => line.Contains("regen_partial")));
    }

    [Fact]
    public void Lines_Health_GivesEachCount()
    {
        var health = _board.Health;
        RunHealth.Tally[] tallies = [health.Series, health.Observations, health.Skipped, health.RefusedKeys, health.Checkpoints, health.CheckpointFailures];
        tallies.Index().ToList().ForEach(tally => tally.Item.Set(1001 + tally.Index));

        Assert.Equal(
            ["regen_series 1001", "regen_observations_total 1002", "regen_skipped_total 1003", "regen_refused_keys_total 1004", "regen_checkpoints_total 1005", "regen_checkpoint_failures_total 1006"],
            Samples());
    }

    private string[] Samples() =>
        [.. string.Concat(Exposition.Lines(_board.Results(), _board.Rules, _board.Health)).Split('\n', StringSplitOptions.RemoveEmptyEntries).Where(line => line[0] != '#')];
}
