using Regen.Connectors;
using Regen.Connectors.Kafka;
using Regen.Streaming;

namespace Regen.Cli.Tests;

public sealed class OptionEqualityTests
{
    [Fact]
    public void CutsAndStatistics_CompareByValue()
    {
        Assert.True(Cut.At(0) == Cut.Parse("0") && Cut.At(0) != Cut.At(1) && Cut.Auto != null);
        Assert.True(Statistic.Percentile(95) == Statistic.Parse("p95") && Statistic.Percentile(95) != Statistic.Percentile(99));
    }

    [Fact]
    public void Options_ThatHoldEqualLists_AreEqual()
    {
        Func<string, object>[] makers =
        [
            text => new MonitorOptions { Alerts = [AlertRule.Parse($"mean>{text}")], Estimator = new() { Cut = Cut.At(0) } },
            text => new MonitorOptions { Requirements = [Requirement.Parse($"p95{{route~^/a}}<{text}ms")], By = new("version", "v1") },
            text => new MonitorOptions { Refresh = Refresh.Parse(text), Alerts = [] },
            text => new ReadOptions { Keys = [text], Where = ["a=b"] },
            text => new KafkaOptions { Brokers = "127.0.0.1:9092", Topics = [text] },
        ];

        Assert.All(makers, make =>
        {
            Assert.Equal((make("1"), make("1").GetHashCode()), (make("1"), make("1").GetHashCode()));
            Assert.NotEqual(make("1"), make("2"));
        });
    }

    [Fact]
    public void Options_AsText_ShowNoSecret() => Assert.DoesNotContain(
        "hunter2",
        new KafkaOptions { Brokers = "127.0.0.1:9092", Topics = ["a"], ClientSettings = [new("sasl.password", "hunter2")] }.ToString(),
        StringComparison.Ordinal);
}
