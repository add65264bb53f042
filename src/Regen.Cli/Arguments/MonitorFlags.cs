using System.CommandLine;
using Regen.Cli.Output;
using Regen.Connectors;
using Regen.Streaming;

namespace Regen.Cli.Arguments;

/// <summary>The flags that <c>analyze</c> and <c>watch</c> share, other than those of the input.</summary>
/// <param name="live">Whether the command is <c>watch</c>, which has other defaults and knows of silent series.</param>
internal sealed class MonitorFlags(bool live)
{
    public const string Results = "Results";
    public const string Limits = "Limits";

    private readonly EstimatorFlags _estimator = new();

    private readonly Option<string> _every = Flag.Text("--every", "STEP", live
        ? "Publish after each count of a series' observations (1000), or each duration (30s). Default 5s."
        : "Also print results on the way: after each count of a series' observations (1000), or each duration (1h) of the data's own time.");

    private readonly Option<string> _format = Flag.Text("--format", "NAME",
        $"table, json (one object a line) or csv. Default: table{(live ? " on a terminal, otherwise json" : "")}.");

    private readonly Option<string[]> _alert = Flag.Repeated("--alert", "RULE",
        "Raise an alert once the data show that 'mean>5' or 'p99<200' (keep the quotes), or on a status such as stalled. Repeatable."
        + (live ? "" : " The exit code is 3 if one is firing at the end."));

    private readonly Option<string> _idleAfter = Flag.Text("--idle-after", "DURATION", "Mark a series idle after this long with no data, or never. Default 5m.");
    private readonly Option<string> _expireAfter = Flag.Text("--expire-after", "DURATION", "Forget a series after this long with no data. Default: never.");
    private readonly Option<string> _maxSeries = Flag.Text("--max-series", "N", $"The most series; past that, {(live ? "new keys are refused and counted" : "the run fails")}. Default 100000.");

    public Option<string> Checkpoint { get; } = Flag.Text("--checkpoint", "FILE", "Save the state to this file as the run goes on, and resume from it if it exists.");

    /// <summary>Adds the flags that most users need. They come first in the help.</summary>
    public void AddBasicsTo(ToolCommand command)
    {
        command.AddGroup("What to estimate", _estimator.Basics);
        command.AddGroup(Results, live ? [_format, _every, _alert, _idleAfter, _expireAfter, Checkpoint] : [_format, _every, _alert, Checkpoint]);
    }

    public void AddAdvancedTo(ToolCommand command)
    {
        command.AddGroup("Bootstrap", _estimator.Bootstrap);
        command.AddGroup("Learning a pseudo-atom (each implies --atom pseudo)", _estimator.PseudoAtom);
        command.AddGroup(Limits, [_maxSeries, .. _estimator.Limits]);
    }

    /// <summary>Locks the checkpoint file, if one was named.</summary>
    public CheckpointFile? OpenCheckpoint(ParseResult parsed) => parsed.Get(Checkpoint) is { } path ? new CheckpointFile(path) : null;

    public ResultFormat Format(ParseResult parsed, Shell shell) =>
        parsed.Get(_format, Names.Parse<ResultFormat>) ?? (live && !shell.OutputIsTerminal ? ResultFormat.Json : ResultFormat.Table);

    /// <exception cref="UsageException">Lists every option that is out of range or at odds with another.</exception>
    public MonitorOptions Read(ParseResult parsed)
    {
        var usual = new MonitorOptions();
        var alerts = parsed.Get(_alert, AlertRule.Parse);
        var estimator = _estimator.Read(parsed);
        var expireAfter = live ? Silence(parsed, _expireAfter, null) : null;
        var options = new MonitorOptions
        {
            Estimator = estimator with { Statistics = WithThoseOf(alerts, estimator.Statistics) },
            Refresh = parsed.Get(_every, Refresh.Parse) ?? (live ? usual.Refresh : Refresh.AtEnd),
            Alerts = alerts,
            MaxSeries = parsed.Get(_maxSeries, Flag.Count) ?? usual.MaxSeries,
            IdleAfter = live ? Silence(parsed, _idleAfter, UsualIdleTime(expireAfter)) : null,
            ExpireAfter = expireAfter,
        };

        OptionNames.Refuse(options.Estimator.Problems().Concat(options.Problems()));
        return options;
    }

    // A series that expires sooner is marked idle as it goes.
    private static TimeSpan? UsualIdleTime(TimeSpan? expireAfter) => expireAfter < TimeSpan.FromMinutes(5) ? null : TimeSpan.FromMinutes(5);

    private static TimeSpan? Silence(ParseResult parsed, Option<string> flag, TimeSpan? usual) =>
        parsed.Get(flag) == "never" ? null : parsed.Get(flag, Durations.Parse) ?? usual;

    // An alert on a statistic is a request for it.
    private Statistic[] WithThoseOf(AlertRule[] alerts, IReadOnlyList<Statistic> statistics) =>
    [
        .. statistics
            .Concat(alerts.Select(rule => rule.Statistic).OfType<string>().Select(name => Flag.Convert(_alert, name, Statistic.Parse)))
            .DistinctBy(statistic => statistic.Name),
    ];
}
