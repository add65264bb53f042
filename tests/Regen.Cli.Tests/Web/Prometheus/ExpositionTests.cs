using System.Text;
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
                """regen_overall{series="orders",statistic="mean"} 6.5""",
                """regen_latest{series="orders",statistic="mean"} 12.5""",
                """regen_epoch{series="orders",statistic="mean"} 1""",
                """regen_blocks{series="orders",statistic="mean"} 200""",
                """regen_status_code{series="orders",statistic="mean"} 5""",
                """regen_status{series="orders",statistic="mean",status="drifting"} 1""",
                """regen_alert{series="orders",statistic="mean",rule="mean>5"} 1""",
                """regen_alert{series="orders",statistic="mean",rule="stalled"} 0""",
            ],
            Samples().Where(
                line => line.Contains("orders") && !(line.StartsWith("regen_status{", StringComparison.Ordinal) && line.EndsWith('0'))));
        Assert.Equal(7, Samples().Count(line => line.StartsWith("regen_status{", StringComparison.Ordinal)));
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
        _board.Remove(new("old"));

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
        RunHealth.Tally[] tallies =
        [
            health.Series, health.Observations, health.Skipped, health.RefusedKeys, health.Checkpoints, health.CheckpointFailures,
            health.Notifications, health.NotificationFailures, health.NotificationsDropped,
        ];
        tallies.Index().ToList().ForEach(tally => tally.Item.Set(1001 + tally.Index));
        health.Dropped = () => 7;
        health.NotificationsWaiting = () => 8;
        health.Report(RunPart.Output, "Stuck.");

        Assert.Equal(
            [
                "regen_series 1001", "regen_ready 0", "regen_observations_total 1002", "regen_skipped_total 1003", "regen_dropped_total 7",
                "regen_refused_keys_total 1004", "regen_checkpoints_total 1005", "regen_checkpoint_failures_total 1006",
                "regen_notifications_total 1007", "regen_notification_failures_total 1008", "regen_notifications_dropped_total 1009",
                "regen_notifications_waiting 8",
            ],
            Samples());
    }

    [Fact]
    public void Lines_LabelsAndUnit_AreLabelsOfTheirOwnUnderNamesThatAreFree()
    {
        var labels = new Dictionary<string, string> { ["http.route"] = "/a", ["http_route"] = "b", ["status"] = "500", ["9 é"] = "c" };
        _board.Publish(new(Result("a", statistic: "variance").Estimate with { Unit = "s", Labels = labels }));

        const string Own = "http_route=\"/a\",exported_http_route=\"b\",exported_status=\"500\",exported_9__=\"c\"";
        Assert.Contains($$"""regen_estimate{series="a",statistic="variance",unit="s²",{{Own}}} 4""", Samples());
        Assert.Contains($$"""regen_latest{series="a",statistic="variance",unit="s",{{Own}}} 8""", Samples());
    }

    [Fact]
    public void Lines_AnyKeys_GiveDistinctLabelsWithNoControlCharacter()
    {
        string[] pieces = ["\e", "\0", "\r", "\n", "\u202e", "\ud83d", "\ude00", "\\", "u", "001b", "005c", "n", "\""];
        var keys = (from a in pieces from b in pieces from c in pieces from d in pieces select a + b + c + d).Distinct().ToList();
        keys.ForEach(key => _board.Publish(Result(key)));

        var lines = Samples().Where(line => line.StartsWith("regen_estimate", StringComparison.Ordinal)).ToList();

        Assert.Equal(keys.Count, lines.Distinct().Count());
        Assert.DoesNotContain(lines, line => line.EnumerateRunes().Any(c => Rune.IsControl(c) || c.Value is 0x202e or 0xfffd));
    }

    private string[] Samples() =>
        [.. string.Concat(Exposition.Lines(_board.Results(), _board.Rules, _board.Health))
            .Split('\n', StringSplitOptions.RemoveEmptyEntries).Where(line => line[0] != '#')];
}
