using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Regen.Streaming.Tests.Hosting;

public class SeveralCallsTests
{
    private static readonly InstrumentSource Waits = new("waits") { Tags = ["queue"] };

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void LibraryAndApp_InEitherOrder_GiveOnePipelineWithBothInstruments(bool libraryFirst)
    {
        var app = new MonitorOptions { MaxSeries = 7, Alerts = [AlertRule.Parse("mean>5")] };
        Action<IServiceCollection>[] calls =
        [
            services => services.AddRegen(options => options.Instruments.Add(Waits)),
            services => services.AddRegen(new MonitorOptions(), Waits with { Tags = ["queue"] }),
            services => services.AddRegen(app, new InstrumentSource("depth")),
        ];
        var services = new ServiceCollection();
        Array.ForEach(libraryFirst ? calls : [.. calls.Reverse()], call => call(services));

        using ServiceProvider provider = services.BuildServiceProvider();
        var sum = RegenSettings.Sum(provider.GetServices<RegenSettings>(), provider.GetServices<Action<RegenOptions>>());

        Assert.Single(provider.GetServices<IHostedService>());
        Assert.Equal(["depth", "waits"], sum.Instruments.Select(source => source.Name).Order());
        MonitorOptions used = provider.GetRequiredService<IntervalPipeline>().Run.Monitor;
        Assert.Equal((7, "mean>5"), (used.MaxSeries, Assert.Single(used.Alerts).ToString()));
    }

    [Fact]
    public void StatisticsAndRules_OfTwoCalls_AreJoined()
    {
        static MonitorOptions Watching(string statistic) =>
            new() { Estimator = new() { Statistics = [Statistic.Parse(statistic)] }, Alerts = [AlertRule.Parse(statistic + ">5")] };

        using ServiceProvider provider = new ServiceCollection().AddRegen(Watching("p95")).AddRegen(Watching("mean"))
            .BuildServiceProvider();

        MonitorOptions used = provider.GetRequiredService<IntervalPipeline>().Run.Monitor;
        Assert.Equal(["p95", "mean"], used.Estimator.Statistics.Select(statistic => statistic.Name));
        Assert.Equal(["p95>5", "mean>5"], used.Alerts.Select(rule => rule.ToString()));
    }

    [Fact]
    public void BadOption_FromADelegate_IsNamedWhenThePipelineIsMade()
    {
        using ServiceProvider provider = new ServiceCollection().AddRegen(options => options.Capacity = -1).BuildServiceProvider();

        Assert.Contains("Capacity", Assert.ThrowsAny<ArgumentException>(provider.GetRequiredService<IntervalPipeline>).Message);
    }
}
