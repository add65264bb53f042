using System.CommandLine;
using Regen.Cli.Output;
using Regen.Connectors;
using Regen.Streaming;

namespace Regen.Cli.Arguments;

/// <summary>The flags of <see cref="MonitorSettings"/>, and those for where results and state go.</summary>
/// <param name="live">Whether the command is <c>watch</c>, which has other defaults and knows of silent series.</param>
internal sealed class MonitorFlags(bool live)
{
    public const string Results = "Results";
    public const string Limits = "Limits";
    public const string Comparing = "What to compare";

    private const string WhatToEstimate = "What to estimate";

    private readonly Dictionary<string, Option> _flags = [];

    private readonly Option<string> _format = Flag.Text("--format", "NAME",
        $"table, json (one object a line), csv, markdown, or events (a line of JSON for each alert and change). "
        + $"Default: table{(live ? " on a terminal, otherwise json" : "")}.");

    public Option<string> Checkpoint { get; } = Flag.Text("--checkpoint", "FILE",
        "Save the state to this file as the run goes on, and resume from it if it exists.");

    /// <summary>False for a command that reads results, whose rows have been told apart already.</summary>
    public bool ReadsRows { get; init; } = true;

    /// <summary>Adds the flags that most users need. They come first in the help.</summary>
    public void AddBasicsTo(ToolCommand command)
    {
        command.AddGroup(WhatToEstimate, Declare(MonitorSettings.WhatToEstimate));
        command.AddGroup(Results, [_format, .. Declare(MonitorSettings.Results), Checkpoint]);
        if (live)
        {
            command.AddGroup(Comparing, Declare(MonitorSettings.Comparing));
        }
    }

    /// <summary>Adds those of <c>compare</c>, which has one last result and keeps no state.</summary>
    public void AddComparingTo(ToolCommand command)
    {
        command.AddGroup(Comparing, Declare(MonitorSettings.Comparing));
        command.AddGroup(WhatToEstimate, Declare(MonitorSettings.WhatToEstimate));
        command.AddGroup(Comparing, Declare(nameof(EstimatorOptions.MaxMissing)));
        command.AddGroup(Results, _format);
    }

    /// <summary>Adds those of <c>pool</c>, which judges results that are already made.</summary>
    public void AddPoolingTo(ToolCommand command) =>
        command.AddGroup(Results, _format, Declare(nameof(MonitorOptions.Requirements)), Declare(nameof(EstimatorOptions.MaxMissing)));

    public void AddAdvancedTo(ToolCommand command)
    {
        command.AddGroup("Settings", ConfigFile.NewFlag());
        command.AddGroup("Bootstrap", Declare(MonitorSettings.Bootstrap));
        command.AddGroup("Learning a pseudo-atom (each implies --atom pseudo)", Declare(MonitorSettings.PseudoAtom));
        command.AddGroup(Limits, Declare(MonitorSettings.Limits));
    }

    /// <summary>Locks the checkpoint file, if one was named.</summary>
    public CheckpointFile? OpenCheckpoint(ParseResult parsed) => parsed.Get(Checkpoint) is { } path ? new CheckpointFile(path) : null;

    public ResultFormat Format(ParseResult parsed, Shell shell) =>
        parsed.Get(_format, Names.Parse<ResultFormat>) ?? (live && !shell.OutputIsTerminal ? ResultFormat.Json : ResultFormat.Table);

    /// <exception cref="UsageException">Lists every option that is unreadable, out of range or at odds with another.</exception>
    public MonitorOptions Read(ParseResult parsed)
    {
        var usual = live
            ? new MonitorOptions { IdleAfter = MonitorOptions.UsualIdleTime }
            : new MonitorOptions { Refresh = Refresh.AtEnd, Estimator = new EstimatorOptions { Scope = Scope.All } };
        List<string> unreadable = [];
        var countsErrors = parsed.GetResult(InputFlags.ErrorsFlag) is { Tokens.Count: > 0 };
        var options = MonitorSettings.Read(usual, setting => Texts(parsed, setting.Key), setting => setting.Flag, unreadable);
        if (options.ExpireAfter < MonitorOptions.UsualIdleTime && Texts(parsed, nameof(options.IdleAfter)) is [])
        {
            // A series that expires sooner is marked idle as it goes.
            options = options with { IdleAfter = null };
        }

        var wantsEvents = Names.TryParse(parsed.Get(_format) ?? "", out ResultFormat format) && format == ResultFormat.Events;
        options = options with { AnnouncesChangesPromptly = wantsEvents };
        Statistic[] statistics = [.. StatisticsOf(options).Concat(countsErrors ? [Statistic.Errors] : []).DistinctBy(each => each.Name)];
        if (!countsErrors && ReadsRows && statistics.Contains(Statistic.Errors))
        {
            unreadable.Add(
                $"errors needs {InputFlags.ErrorsFlag} to say which rows are errors, as in {InputFlags.ErrorsFlag} 'status>=500'");
        }

        options = options with { Estimator = options.Estimator with { Statistics = statistics } };
        if (live && options.By is null)
        {
            parsed.Refuse(
                "needs --by", [.. MonitorSettings.Comparing.Select(setting => _flags.GetValueOrDefault(setting.Key)).OfType<Option>()]);
        }

        OptionNames.Refuse(options.Estimator.Problems().Concat(options.Problems()), unreadable);
        return options;
    }

    // An alert or a requirement on a statistic is a request for it.
    private IEnumerable<Statistic> StatisticsOf(MonitorOptions options) => options.Estimator.Statistics
        .Concat(Named(options.Alerts.Select(rule => rule.Statistic), nameof(options.Alerts)))
        .Concat(Named(options.Requirements.Select(rule => rule.Statistic), nameof(options.Requirements)));

    private IEnumerable<Statistic> Named(IEnumerable<string?> names, string key) =>
        names.OfType<string>().Select(name => Flag.Convert(_flags[key], name, Statistic.Parse));

    private string[] Texts(ParseResult parsed, string key) => _flags.GetValueOrDefault(key) switch
    {
        Option<bool> flag when parsed.Has(flag) => ["true"],
        { } flag when parsed.GetResult(flag) is { } given => [.. given.Tokens.Select(token => token.Value)],
        _ => [],
    };

    private Option[] Declare(IEnumerable<Setting> settings) =>
        [.. settings.Where(setting => live || !setting.IsLiveOnly).Select(setting => _flags[setting.Key] = Declare(setting))];

    private Option Declare(string key) => Declare(MonitorSettings.All.Where(setting => setting.Key == key))[0];

    private Option Declare(Setting setting)
    {
        var help = live ? setting.Help : setting.AnalysisHelp ?? setting.Help;
        return setting.Value is not { } value ? Flag.Switch(setting.Flag, help)
            : setting.IsList ? Flag.Repeated(setting.Flag, value, help)
            : Flag.Text(setting.Flag, value, help);
    }
}
