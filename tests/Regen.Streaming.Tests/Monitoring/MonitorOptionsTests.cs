namespace Regen.Streaming.Tests.Monitoring;

public sealed class MonitorOptionsTests
{
    [Fact]
    public void Defaults_AreAsDocumented()
    {
        var options = new MonitorOptions();
        Assert.Equal(
            (Refresh.Parse("5s"), 100_000, null, null), (options.Refresh, options.MaxSeries, options.IdleAfter, options.ExpireAfter));
        Assert.Empty(options.Alerts);
        Assert.Empty(options.Problems());
    }

    [Fact]
    public void Validate_SeveralBadOptions_NamesThemAll()
    {
        var options = new MonitorOptions
        {
            Estimator = new EstimatorOptions { Level = 2 },
            MaxSeries = 0,
            IdleAfter = TimeSpan.FromMinutes(5),
            ExpireAfter = TimeSpan.FromMinutes(1),
            Alerts = [AlertRule.Parse("p99>1")],
        };

        string message = Assert.Throws<ArgumentException>(options.Validate).Message;

        Assert.All(["Level", "MaxSeries", "ExpireAfter", "'p99>1' is about p99"], part => Assert.Contains(part, message));
    }

    [Fact]
    public void Validate_Nulls_NamesThemAll()
    {
        var options = new MonitorOptions { Estimator = null!, Refresh = null!, Alerts = null! };
        string message = Assert.Throws<ArgumentException>(options.Validate).Message;
        Assert.All(["Estimator", "Refresh", "Alerts"], part => Assert.Contains(part, message));
    }
}
