using Microsoft.Extensions.Configuration;
using static Regen.Streaming.SettingsSection;
using static Regen.Streaming.SettingText;

namespace Regen.Streaming;

/// <summary>Reads settings from configuration. Keys are the options' names in C#, and values are written as on the command line.</summary>
internal static class SettingsReader
{
    /// <exception cref="ArgumentException">Lists every setting that is wrong.</exception>
    public static RegenSettings Read(IConfiguration configuration)
    {
        var problems = new List<string>();
        var section = new SettingsSection(configuration, problems);
        MonitorOptions monitor = section.ReadMonitor(new MonitorOptions());
        int capacity = section.Read(nameof(PipelineOptions.Capacity), Count, PipelineOptions.DefaultCapacity);
        IConfigurationSection list = section.Child(nameof(RegenSettings.Instruments));
        InstrumentSource[] instruments = [.. Items(list).SelectMany(item => ReadInstruments(item, problems))];
        section.RefuseOtherKeys();

        problems.AddRange(monitor.Estimator.Problems().Concat(monitor.Problems()).Select(p => $"{p.Option}: {p.Problem}"));
        return problems.Count == 0
            ? new RegenSettings(monitor, instruments, capacity)
            : throw new ArgumentException($"Invalid configuration: {string.Join("; ", problems)}.");
    }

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
            Poll = section.Read(nameof(source.Poll), Duration, source.Poll),
            IncludeProbes = section.Read(nameof(source.IncludeProbes), bool.Parse, source.IncludeProbes),
        };
        section.RefuseOtherKeys();
        problems.AddRange(source.Problems().Select(problem => $"{item.Path}:{problem}"));
        return [source];
    }
}
