using System.Globalization;
using Microsoft.Extensions.Configuration;
using static Regen.Streaming.SettingsSection;

namespace Regen.Streaming;

/// <summary>Reads settings from configuration. Keys are the options' names in C#, and values are written as on the command line.</summary>
internal static class SettingsReader
{
    /// <exception cref="ArgumentException">Lists every setting that is wrong.</exception>
    public static RegenSettings Read(IConfiguration configuration)
    {
        var problems = new List<string>();
        var section = new SettingsSection(configuration, problems);
        MonitorOptions monitor = ReadMonitor(section);
        int capacity = section.Read(nameof(PipelineOptions.Capacity), Number<int>, PipelineOptions.DefaultCapacity);
        IConfigurationSection list = section.Child(nameof(RegenSettings.Instruments));
        InstrumentSource[] instruments = [.. Items(list).SelectMany(item => ReadInstruments(item, problems))];
        section.RefuseOtherKeys();

        problems.AddRange(monitor.Estimator.Problems().Concat(monitor.Problems()).Select(p => $"{p.Option}: {p.Problem}"));
        return problems.Count == 0
            ? new RegenSettings(monitor, instruments, capacity)
            : throw new ArgumentException($"Invalid configuration: {string.Join("; ", problems)}.");
    }

    private static MonitorOptions ReadMonitor(SettingsSection section)
    {
        var defaults = new MonitorOptions();
        return new MonitorOptions
        {
            Estimator = ReadEstimator(section, defaults.Estimator),
            Refresh = section.Read(nameof(defaults.Refresh), text => Refresh.Parse(Respelled(text)), defaults.Refresh),
            Alerts = section.ReadList(nameof(defaults.Alerts), AlertRule.Parse, defaults.Alerts),
            MaxSeries = section.Read(nameof(defaults.MaxSeries), Number<int>, defaults.MaxSeries),
            IdleAfter = section.Read(nameof(defaults.IdleAfter), Silence, defaults.IdleAfter),
            ExpireAfter = section.Read(nameof(defaults.ExpireAfter), Silence, defaults.ExpireAfter),
        };
    }

    private static EstimatorOptions ReadEstimator(SettingsSection section, EstimatorOptions defaults) => new()
    {
        Cut = section.Read(nameof(defaults.Cut), Cut.Parse, defaults.Cut),
        Statistics = section.ReadList(nameof(defaults.Statistics), Statistic.Parse, defaults.Statistics),
        Method = section.Read(nameof(defaults.Method), Names.Parse<IntervalMethod>, defaults.Method),
        Level = section.Read(nameof(defaults.Level), Number<double>, defaults.Level),
        Replicates = section.Read(nameof(defaults.Replicates), text => Number<int>(text), defaults.Replicates),
        Seed = section.Read(nameof(defaults.Seed), Number<long>, defaults.Seed),
        MaxBlocks = section.Read(nameof(defaults.MaxBlocks), Number<int>, defaults.MaxBlocks),
        MaxRetainedValues = section.Read(nameof(defaults.MaxRetainedValues), Number<int>, defaults.MaxRetainedValues),
        Window = section.Read(nameof(defaults.Window), text => Window.Parse(Respelled(text)), defaults.Window),
        Weight = section.Read(nameof(defaults.Weight), Names.Parse<Weight>, defaults.Weight),
    };

    private static InstrumentSource[] ReadInstruments(IConfigurationSection item, List<string> problems)
    {
        if (!string.IsNullOrWhiteSpace(item.Value))
        {
            return [.. Split(item.Value).Select(name => new InstrumentSource(name))];
        }

        var section = new SettingsSection(item, problems);
        var source = new InstrumentSource(section.Read(nameof(InstrumentSource.Name), text => text.Trim(), ""));
        source = source with
        {
            Tags = section.ReadList(nameof(source.Tags), text => text, source.Tags),
            Meter = section.Read(nameof(source.Meter), text => text.Trim(), source.Meter),
            Poll = section.Read(nameof(source.Poll), text => Durations.Parse(Respelled(text)), source.Poll),
        };
        section.RefuseOtherKeys();
        problems.AddRange(source.Problems().Select(problem => $"{item.Path}:{problem}"));
        return [source];
    }

    private static TimeSpan? Silence(string text) => text.Trim() == "never" ? null : Durations.Parse(Respelled(text));

    /// <summary>The rest of an <c>appsettings.json</c> writes a duration as <c>00:05:00</c>, so that is read as well.</summary>
    private static string Respelled(string text) =>
        text.Count(':') == 2 && TimeSpan.TryParseExact(text.Trim(), "c", CultureInfo.InvariantCulture, out TimeSpan duration) && duration > TimeSpan.Zero
            ? Durations.Format(duration)
            : text;
}
