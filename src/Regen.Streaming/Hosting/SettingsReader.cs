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
        InstrumentSource[] instruments = [.. Items(list).SelectMany(item => ReadInstruments(item, monitor, problems))];
        var notifications = new NotificationOptions
        {
            Notify = section.ReadWholeTexts(nameof(NotificationOptions.Notify)),
            Alertmanager = section.ReadWholeTexts(nameof(NotificationOptions.Alertmanager)),
            OnAlert = section.ReadWholeTexts(nameof(NotificationOptions.OnAlert)),
        };
        section.RefuseOtherKeys();
        RefuseWeightColumn(monitor, problems);

        problems.AddRange(monitor.Estimator.Problems().Concat(monitor.Problems()).Select(p => $"{p.Option}: {p.Problem}"));
        return problems.Count == 0
            ? new RegenSettings(monitor, instruments, capacity) { Notifications = notifications }
            : throw new ArgumentException($"Invalid configuration: {string.Join("; ", problems)}.");
    }

    private static InstrumentSource[] ReadInstruments(IConfigurationSection item, MonitorOptions usual, List<string> problems)
    {
        if (!string.IsNullOrWhiteSpace(item.Value))
        {
            return [.. Split(item.Value).Select(name => new InstrumentSource(name))];
        }

        var section = new SettingsSection(item, problems);
        var source = new InstrumentSource(section.Read(nameof(InstrumentSource.Name), text => text.Trim(), ""));
        (EstimatorOptions? estimator, IReadOnlyList<AlertRule>? alerts) = ReadOwnOptions(section, usual, problems);
        source = source with
        {
            Series = section.Read(nameof(source.Series), text => text.Trim(), source.Series),
            Where = section.ReadList(nameof(source.Where), text => text, source.Where),
            Errors = section.ReadList(nameof(source.Errors), text => text, source.Errors),
            Estimator = estimator,
            Alerts = alerts,
            Tags = section.ReadList(nameof(source.Tags), text => text, source.Tags),
            Meter = section.Read(nameof(source.Meter), text => text.Trim(), source.Meter),
            Poll = section.Read(nameof(source.Poll), Duration, source.Poll),
            IncludeProbes = section.Read(nameof(source.IncludeProbes), bool.Parse, source.IncludeProbes),
        };
        section.RefuseOtherKeys();
        problems.AddRange(source.Problems().Concat(source.Problems(usual)).Select(problem => $"{item.Path}:{problem}"));
        return [source];
    }

    /// <summary>An instrument's settings replace the section's one by one. Null is for what it has not set.</summary>
    private static (EstimatorOptions?, IReadOnlyList<AlertRule>?) ReadOwnOptions(
        SettingsSection section, MonitorOptions usual, List<string> problems)
    {
        const string Window = nameof(EstimatorOptions.Window), Alerts = nameof(MonitorOptions.Alerts);
        bool IsNone(string key) => key is Window or Alerts && section.IsNone(key);

        MonitorOptions start = usual with
        {
            Estimator = IsNone(Window) ? usual.Estimator with { Window = null } : usual.Estimator,
            Alerts = [],
            WeightColumn = null,
        };
        MonitorOptions own = section.ReadMonitor(start, setting => setting.IsOfInstrument && !IsNone(setting.Key));
        RefuseWeightColumn(own, problems);
        return (own.Estimator == usual.Estimator ? null : own.Estimator, own.Alerts.Count > 0 || IsNone(Alerts) ? own.Alerts : null);
    }

    /// <summary>A host has no columns. The weights of what it writes to its pipeline are "given".</summary>
    private static void RefuseWeightColumn(MonitorOptions options, List<string> problems)
    {
        if (options.WeightColumn is { } name && !name.Equals(nameof(Weight.Given), StringComparison.OrdinalIgnoreCase))
        {
            problems.Add($"{nameof(EstimatorOptions.Weight)}: must be equal, time or given, not '{name}'");
        }
    }
}
