using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using static Regen.Streaming.Tests.Samples;

namespace Regen.Streaming.Tests.Hosting;

public sealed class ConfigurationTests
{
    [Fact]
    public void Read_EverySetting_LandsInItsOption()
    {
        RegenSettings settings = SettingsReader.Read(Section(
            "Cut=0", "Statistics=mean, p99", "Method=fixed-count", "Level=0.9", "Replicates=199", "Seed=7", "MaxBlocks=128", "window=15m",
            "Weight=equal",
            "Refresh=1000", "Alerts:0=p99>2", "Alerts:1=stalled", "MaxSeries=10", "IdleAfter=1m", "ExpireAfter=1h", "Capacity=100",
            "Instruments:0=plain", "Instruments:1:Name=depth", "Instruments:1:Tags:0=queue", "Instruments:1:Meter=App",
            "Instruments:1:Poll=5s"));

        var expected = new EstimatorOptions
        {
            Cut = Cut.At(0),
            Statistics = [Statistic.Mean, Statistic.Percentile(99)],
            Method = IntervalMethod.FixedCount,
            Level = 0.9,
            Replicates = 199,
            Seed = 7,
            MaxBlocks = 128,
            Window = Window.OfDuration(TimeSpan.FromMinutes(15)),
        };
        MonitorOptions monitor = settings.Monitor;
        Assert.Equal(expected.Fingerprint, monitor.Estimator.Fingerprint);
        Assert.Equal(
            (IntervalMethod.FixedCount, 0.9, 199), (monitor.Estimator.Method, monitor.Estimator.Level, monitor.Estimator.Replicates));
        Assert.Equal(
            (Refresh.EveryObservations(1000), 10, Seconds(60), Seconds(3600), 100),
            (monitor.Refresh, monitor.MaxSeries, monitor.IdleAfter, monitor.ExpireAfter, settings.Capacity));
        Assert.Equal(["p99>2", "stalled"], monitor.Alerts.Select(rule => rule.ToString()));
        Assert.Equal(
            ["plain   1", "depth queue App 5"],
            settings.Instruments.Select(i => $"{i.Name} {string.Concat(i.Tags)} {i.Meter} {i.Poll.Seconds}"));
    }

    [Fact]
    public void Read_OtherSpellings_AreUnderstood()
    {
        RegenSettings settings = SettingsReader.Read(Section(
            "Window=1.00:00:00", "Refresh=00:00:00.5", "IdleAfter=00:05:00", "ExpireAfter=never", "MaxRetainedValues=500",
            "Instruments:0=a, b", "Instruments:1:Name=c", "Instruments:1:Poll=00:00:05"));

        MonitorOptions monitor = settings.Monitor;
        Assert.Equal((Window.OfDuration(TimeSpan.FromDays(1)), 500), (monitor.Estimator.Window, monitor.Estimator.MaxRetainedValues));
        Assert.Equal((Refresh.Parse("500ms"), Seconds(300), null), (monitor.Refresh, monitor.IdleAfter, monitor.ExpireAfter));
        Assert.Equal(["a 1", "b 1", "c 5"], settings.Instruments.Select(i => $"{i.Name} {i.Poll.Seconds}"));
        Assert.Equal(["a", "b"], SettingsReader.Read(Section("Instruments=a,b")).Instruments.Select(i => i.Name));
    }

    [Fact]
    public void Settings_CoverEveryOptionThatTextCanSet()
    {
        string[] inCodeOnly =
        [
            nameof(MonitorOptions.Estimator), nameof(MonitorOptions.Comparison), nameof(EstimatorOptions.KeepDiagnostics),
            nameof(ComparisonOptions.RepeatedLooks),
        ];
        Type[] types = [typeof(MonitorOptions), typeof(EstimatorOptions), typeof(PseudoAtomOptions), typeof(ComparisonOptions)];
        IEnumerable<string> options = types.SelectMany(type => type.GetProperties())
            .Where(option => option.CanWrite).Select(option => option.Name);

        Assert.Empty(options.Except(inCodeOnly).Except(MonitorSettings.All.Select(setting => setting.Key)));
    }

    [Fact]
    public void Read_SettingsOfEpochsAndPseudoAtoms_AreThoseOfTheFlags()
    {
        EstimatorOptions read = SettingsReader.Read(
            Section("Scope=all", "Changes=off", "WholePath=true", "ConstantFloor=false", "Splittings=5")).Monitor.Estimator;

        Assert.Equal((Scope.All, false), (read.Scope, read.Changes));
        Assert.Equal(Cut.PseudoAtom(new PseudoAtomOptions { WholePath = true, Splittings = 5 }), read.Cut);
        Assert.Contains(
            "Regen:Radius needs Regen:Centre", Assert.Throws<ArgumentException>(() => SettingsReader.Read(Section("Radius=1"))).Message);
    }

    [Fact]
    public void Read_AnInstrumentsOwnSettings_ReplaceTheSectionsOneByOne()
    {
        RegenSettings settings = SettingsReader.Read(Section(
            "Statistics=mean,p95", "Window=1h", "Level=0.9", "Alerts=mean>0.1,p95>0.5,idle",
            "Instruments:0:Name=plain", "Instruments:0:Where=code!=404",
            "Instruments:1:Name=depth", "Instruments:1:Statistics=mean", "Instruments:1:Window=none",
            "Instruments:2:Name=plain", "Instruments:2:Series=quiet", "Instruments:2:Alerts=none",
            "Instruments:3:Name=size", "Instruments:3:Alerts=p95>9", "Instruments:3:Window=500"));

        Assert.Equal(
            ["plain mean,p95 1h 0.9 "
                + "mean>0.1,p95>0.5,idle", "depth mean  0.9 mean>0.1,idle", "quiet mean,p95 1h 0.9 ", "size mean,p95 500 0.9 p95>9"],
            from source in settings.Instruments
            let own = source.Over(settings.Monitor)
            let alerts = string.Join(',', own.Alerts)
            select FormattableString.Invariant(
                $"{source.SeriesName} {own.Estimator.Statistics} {own.Estimator.Window} {own.Estimator.Level} {alerts}"));
        Assert.Equal(["code!=404"], settings.Instruments[0].Where);
    }

    [Theory]
    [InlineData("Instruments:0:Alerts=p99>1", "Regen:Instruments:0:Alerts: 'p99>1' is about p99")]
    [InlineData("Instruments:0:Refresh=1s", "Regen:Instruments:0:Refresh is not a setting")]
    [InlineData("Instruments:0:Where=404", "Regen:Instruments:0:Where must each be")]
    [InlineData("Instruments:0:Window=5m", "listed twice with different options")]
    public void AddRegen_BadSettingOfAnInstrument_IsNamed(string setting, string expected)
    {
        IConfiguration section = Section("Instruments:0:Name=a", setting, "Instruments:1:Name=a", "Instruments:1:Tags=route");

        Assert.Contains(expected, Assert.Throws<ArgumentException>(() => new ServiceCollection().AddRegen(section)).Message);
    }

    [Fact]
    public void AddRegen_BadSettings_NamesThemAll()
    {
        IConfiguration section = Section(
            "Level=0,95", "Windw=5m", "Refresh=often", "Alerts=p99>1", "MaxSeries:0=1", "Instruments:0:Tag=route");

        string message = Assert.Throws<ArgumentException>(() => new ServiceCollection().AddRegen(section)).Message;

        Assert.All(
            [
                "Regen:Level", "Regen:Windw is not a setting", "Regen:Refresh", "'p99>1'",
                "Regen:MaxSeries", "Regen:Instruments:0:Tag ", "Regen:Instruments:0:Name",
            ],
            part => Assert.Contains(part, message));
    }

    [Fact]
    public void AddRegen_MissingSectionOrRepeatedInstrument_IsRefused()
    {
        Assert.Contains("no section 'Regen'", Assert.Throws<ArgumentException>(() => new ServiceCollection().AddRegen(Section())).Message);
        Assert.Contains(
            "twice",
            Assert.Throws<ArgumentException>(
                () => new ServiceCollection().AddRegen(Section("Instruments:0=x", "Instruments:1=x"))).Message);
    }

    private static IConfigurationSection Section(params string[] settings) => new ConfigurationBuilder()
        .AddInMemoryCollection(settings.Select(setting => setting.Split('=', 2))
            .Select(pair => new KeyValuePair<string, string?>($"Regen:{pair[0]}", pair[1])))
        .Build()
        .GetSection("Regen");
}
