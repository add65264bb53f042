using static Regen.Streaming.SettingText;

namespace Regen.Streaming;

/// <summary>
/// Every option of <see cref="MonitorOptions"/> that text can set, grouped and ordered as in the help. An entry here gives
/// the tool its flag and the host its setting.
/// </summary>
internal static class MonitorSettings
{
    public static IReadOnlyList<Setting> WhatToEstimate { get; } =
    [
        List(nameof(EstimatorOptions.Statistics), "LIST",
            "What to estimate, separated by commas: mean (the default), median, variance, a percentile such as p99.9, "
            + "errors, rate, growth, time-to:X, count, min, max, above:X (the share of values over X), "
            + "gini, wilcoxon, correlation:R, takens:R, per-cycle.",
            (o, names) => o with
            {
                Estimator = o.Estimator with { Statistics = [.. names.Select(Statistic.Parse).DistinctBy(each => each.Name)] },
            }) with { IsOfInstrument = true },
        Estimator(nameof(EstimatorOptions.Cut), "STATE",
            "Where the series starts afresh, such as an empty queue: a value (0), a range (..0.5, 2..3), "
            + "pseudo (learn it, for a series that repeats no value) or auto (the default).",
            (e, text) => e with { Cut = Cut.Parse(text) }),
        Estimator(nameof(EstimatorOptions.Level), "LEVEL", "The confidence level. Default 0.95.",
            (e, text) => e with { Level = Number(text) }),
        Estimator(nameof(EstimatorOptions.Window), "SIZE",
            "Use only the latest observations: a count (10000) or a duration (15m). Default: all.",
            (e, text) => e with { Window = Window.Parse(Respelled(text)) }),
        Estimator(nameof(EstimatorOptions.Warmup), "LENGTH",
            "Leave out the start of each series: a count (1000), a duration (30s) or auto. Default: none.",
            (e, text) => e with { Warmup = Warmup.Parse(Respelled(text)) }),
        Estimator(nameof(EstimatorOptions.Scope), "current|all",
            "After a change of level, describe the present epoch (the default), or every observation.",
            (e, text) => e with { Scope = Names.Parse<Scope>(text) }) with
        {
            AnalysisHelp = "After a change of level, describe the present epoch, or every observation (the default).",
        },
        Estimator(nameof(EstimatorOptions.Changes), "on|off",
            "Whether to look for changes of level. Default: on, but off for per-cycle, --whole-path and any method but calibrated.",
            (e, text) => e with { Changes = OnOrOff(text) }),
        Monitor(nameof(EstimatorOptions.Weight), "KIND|COLUMN",
            "How much each row counts: equal (the default), time (each value holds until the next timestamp), or as a column says.",
            WithWeight) with { IsOfInstrument = true },
        Estimator(nameof(EstimatorOptions.Counter), null, "The value is a running total that may reset. Describe its rise in a second.",
            (e, _) => e with { Counter = true }),
        Monitor(nameof(MonitorOptions.Unit), "UNIT", "The unit of values that carry none, such as ms.",
            (o, text) => o with { Unit = text.Trim() }),
        Monitor(nameof(MonitorOptions.Run), "COLUMN",
            "The rows come from separate runs, told apart by this column. Each run gives one value, and the interval is across them.",
            (o, text) => o with { Run = text }),
    ];

    public static IReadOnlyList<Setting> Results { get; } =
    [
        Monitor(nameof(MonitorOptions.Refresh), "STEP",
            "Publish after each count of a series' observations (1000), or each duration (30s). Default 5s.",
            (o, text) => o with { Refresh = Refresh.Parse(Respelled(text)) }) with
        {
            AnalysisHelp = "Also print results on the way: after each count of a series' observations (1000), "
                + "or each duration (1h) of the data's own time.",
        },
        List(nameof(MonitorOptions.Alerts), "RULE", AlertHelp, (o, rules) => o with { Alerts = [.. rules.Select(AlertRule.Parse)] }) with
        {
            IsOfInstrument = true,
            AnalysisHelp = AlertHelp + " The exit code is 3 if one is firing at the end.",
        },
        Monitor(nameof(MonitorOptions.AlertDeadline), "DURATION",
            "A threshold rule fires once it has been past for this long, and up to ten times sooner the further past it is. "
            + "Default 5m. With off, it goes by the interval alone.",
            (o, text) => o with { AlertDeadline = text.Trim() is "off" or "never" ? null : Duration(text) }),
        Monitor(nameof(MonitorOptions.ClearAfter), "DURATION", "A threshold rule clears once it has been back for this long. Default 2m.",
            (o, text) => o with { ClearAfter = text.Trim() is "0" or "0s" ? TimeSpan.Zero : Duration(text) }),
        Monitor(nameof(MonitorOptions.Spacing), "DURATION", "The time between a series' rows, for rows that have no timestamps.",
            (o, text) => o with { Spacing = Duration(text) }),
        List(nameof(MonitorOptions.Requirements), "RULE",
            "What must be true of all the values, such as 'p95<200ms'. Repeatable. At the end, the exit code is 3 if one fails, "
            + "and 4 if the data cannot tell.",
            (o, rules) => o with { Requirements = [.. rules.Select(Requirement.Parse)] }),
        Estimator(nameof(EstimatorOptions.MaxMissing), "SHARE",
            "With more of the rows than this missing, unreadable or refused, no requirement passes and no candidate is acceptable. "
            + "Default 5%.",
            (e, text) => e with { MaxMissing = Share(text) }),
        Estimator(nameof(EstimatorOptions.KeepQuantiles), null,
            "Add a table of quantiles to the JSON of each percentile, so that the results of replicas can be pooled.",
            (e, _) => e with { KeepQuantiles = true }),
        Monitor(nameof(MonitorOptions.Precision), "WIDTH",
            "Stop once every half-width is within a share (5%) or an amount (2ms). The exit code is 4 if the input ends first.",
            (o, text) => o with { Precision = Tolerance.Parse(text) }),
        Monitor(nameof(MonitorOptions.IdleAfter), "DURATION", "Mark a series idle after this long with no data, or never. Default 5m.",
            (o, text) => o with { IdleAfter = DurationOrNever(text) }) with { IsLiveOnly = true },
        Monitor(nameof(MonitorOptions.ExpireAfter), "DURATION", "Forget a series after this long with no data. Default: never.",
            (o, text) => o with { ExpireAfter = DurationOrNever(text) }) with { IsLiveOnly = true },
    ];

    public static IReadOnlyList<Setting> Comparing { get; } =
    [
        Monitor(nameof(MonitorOptions.By), "COLUMN=BASELINE",
            "Compare the sides of one input, such as version=v1: v1 is the baseline, and each other version a candidate.",
            (o, text) => o with { By = Sides.Parse(text) }),
        Monitor(nameof(ComparisonOptions.Threshold), "LIMIT", "How much worse a candidate may be: a share or an amount (10ms). Default 5%.",
            (o, text) => o with { Comparison = o.Comparison with { Threshold = Tolerance.Parse(text) } }),
        Monitor(nameof(ComparisonOptions.ErrorMargin), "SHARE",
            "A rise in errors that need not be ruled out, as a share of all rows. Default 0.5%.",
            (o, text) => o with { Comparison = o.Comparison with { ErrorMargin = Share(text) } }),
        Monitor(nameof(ComparisonOptions.HigherIsBetter), null, "Lower values are the worse ones, as for throughput or a success rate.",
            (o, _) => o with { Comparison = o.Comparison with { HigherIsBetter = true } }),
    ];

    public static IReadOnlyList<Setting> Bootstrap { get; } =
    [
        Estimator(nameof(EstimatorOptions.Method), "NAME",
            "How the interval is made: calibrated (the default), rbb, percentile, fixed-count, srbb or normal.",
            (e, text) => e with { Method = Names.Parse<IntervalMethod>(text) }),
        Estimator(nameof(EstimatorOptions.Replicates), "N", "Bootstrap replicates. Default 999 at level 0.95, and more at a higher level.",
            (e, text) => e with { Replicates = Count(text) }),
        Estimator(nameof(EstimatorOptions.Seed), "N", "The same seed and input give the same result. Default 0.",
            (e, text) => e with { Seed = Whole(text) }),
        Estimator(nameof(EstimatorOptions.MaxBlocks), "N", "Blocks kept for each series; past that, neighbours are merged. Default 256.",
            (e, text) => e with { MaxBlocks = Count(text) }),
        Estimator(nameof(EstimatorOptions.TargetLength), "N",
            "The length of a replicate: blocks (that of the closed blocks, the default), all (the whole series) or a count.",
            (e, text) => e with { TargetLength = TargetLength.Parse(text) }),
    ];

    public static IReadOnlyList<Setting> PseudoAtom { get; } =
    [
        Learning(nameof(PseudoAtomOptions.ConstantFloor), null, "Split with a constant floor on the small set, as the papers do.",
            (p, _) => p with { ConstantFloor = true }),
        Learning(nameof(PseudoAtomOptions.Centre), "X",
            "The centre of the small set; implies --constant-floor. Default: the one that gives most blocks.",
            (p, text) => p with { Centre = Number(text) }),
        Learning(nameof(PseudoAtomOptions.Radius), "R",
            "With --centre, the radius of the small set. Default: the one that gives most blocks.",
            (p, text) => p with { Radius = Number(text) }),
        Learning(nameof(PseudoAtomOptions.LearnFrom), "M", "Learn the cut from the first M values. Default 2048.",
            (p, text) => p with { LearnFrom = Count(text) }),
        Learning(nameof(PseudoAtomOptions.Skip), "Q",
            "Keep the values learned from, and the next Q, out of the blocks, as the papers do. For a slow start, use --warmup.",
            (p, text) => p with { Skip = Count(text) }),
        Learning(nameof(PseudoAtomOptions.WholePath), null, "Keep every value, and learn the cut from all of them.",
            (p, _) => p with { WholePath = true }),
        Learning(nameof(PseudoAtomOptions.Splittings), "N", "With --whole-path, average the bootstrap over N random splittings. Default 1.",
            (p, text) => p with { Splittings = Count(text) }),
    ];

    public static IReadOnlyList<Setting> Limits { get; } =
    [
        Monitor(nameof(MonitorOptions.MaxSeries), "N", "The most series; past that, new keys are refused and counted. Default 100000.",
            (o, text) => o with { MaxSeries = Count(text) }) with
        {
            AnalysisHelp = "The most series; past that, the run fails. Default 100000.",
        },
        Monitor(nameof(MonitorOptions.MaxMemory), "SIZE",
            "The most memory, such as 500MB; past that, new keys are refused and counted. Default 70% of what the process may use.",
            (o, text) => o with { MaxMemory = Size(text) }) with
        {
            AnalysisHelp = "The most memory, such as 500MB; past that, a new key fails the run. Default 70% of what the process may use.",
        },
        Estimator(nameof(EstimatorOptions.MaxReplicates), "N", "The most replicates. Default 1000000.",
            (e, text) => e with { MaxReplicates = Count(text) }),
        Estimator(nameof(EstimatorOptions.MaxRetainedValues), "N",
            "The most values that a series keeps for correlation and takens. Default 20000.",
            (e, text) => e with { MaxRetainedValues = Count(text) }),
    ];

    public static IReadOnlyList<Setting> All { get; } =
        [.. WhatToEstimate, .. Results, .. Comparing, .. Bootstrap, .. PseudoAtom, .. Limits];

    private static string AlertHelp =>
        "Raise an alert on 'p95>200ms', 'mean{queue=mail}>500 for 2m' (keep the quotes), silent, unusual, change or a status. Repeatable.";

    /// <summary>The flag of any option that C# knows by this name: the same words, but for those that the command line shortens.</summary>
    public static string FlagOf(string key) => key switch
    {
        nameof(EstimatorOptions.Cut) => "--atom",
        nameof(EstimatorOptions.Statistics) => "--stat",
        nameof(MonitorOptions.Refresh) => "--every",
        nameof(MonitorOptions.Alerts) => "--alert",
        nameof(MonitorOptions.Requirements) => "--require",
        _ => "--" + Names.Hyphenated(key),
    };

    /// <summary>Applies the settings that were given. Whether their values are in range is left to the options' own checks.</summary>
    /// <param name="usual">The defaults.</param>
    /// <param name="given">A setting's texts; none if it was not given.</param>
    /// <param name="name">What messages call a setting.</param>
    /// <param name="problems">Gains a line for each text that cannot be read, and each setting that another rules out.</param>
    public static MonitorOptions Read(
        MonitorOptions usual, Func<Setting, string[]> given, Func<Setting, string> name, List<string> problems)
    {
        var applied = new Dictionary<string, (string Name, string Text)>();
        MonitorOptions options = usual;
        foreach (Setting setting in All)
        {
            try
            {
                if (given(setting) is [var text, ..] texts && (setting.Value is not null || OnOrOff(text)))
                {
                    options = setting.Apply(options, setting.IsList ? [.. texts.SelectMany(Split)] : texts);
                    applied[setting.Key] = (name(setting), text);
                }
            }
            catch (Exception e) when (Refusal(e) is { } reason)
            {
                problems.Add($"{name(setting)}: {reason.TrimEnd('.')}");
            }
        }

        if (PseudoAtomConflict(applied, key => name(All.First(setting => setting.Key == key))) is not { } conflict)
        {
            return options;
        }

        problems.Add(conflict);
        return options with { Estimator = options.Estimator with { Cut = usual.Estimator.Cut } };
    }

    private static MonitorOptions WithWeight(MonitorOptions options, string text)
    {
        Weight weight = text.Trim().ToUpperInvariant() switch
        {
            "" => throw new FormatException("Give equal, time or the name of a column."),
            "EQUAL" => Weight.Equal,
            "TIME" => Weight.Time,
            _ => Weight.Given,
        };
        return options with { Estimator = options.Estimator with { Weight = weight }, WeightColumn = weight == Weight.Given ? text : null };
    }

    private static string? PseudoAtomConflict(Dictionary<string, (string Name, string Text)> applied, Func<string, string> name)
    {
        const string Centre = nameof(PseudoAtomOptions.Centre), WholePath = nameof(PseudoAtomOptions.WholePath);
        string? Given(string key) => applied.GetValueOrDefault(key).Name;

        if (applied.TryGetValue(nameof(EstimatorOptions.Cut), out (string Name, string Text) cut) && Cut.Parse(cut.Text) != Cut.Pseudo
            && PseudoAtom.FirstOrDefault(setting => applied.ContainsKey(setting.Key)) is { } learning)
        {
            return $"{Given(learning.Key)} is for a pseudo-atom, and cannot go with {cut.Name} {cut.Text}";
        }

        if (Given(nameof(PseudoAtomOptions.Radius)) is { } radius && Given(Centre) is null)
        {
            return $"{radius} needs {name(Centre)}";
        }

        if (Given(WholePath) is null)
        {
            return Given(nameof(PseudoAtomOptions.Splittings)) is { } splittings ? $"{splittings} needs {name(WholePath)}" : null;
        }

        string? ofWarmUp = Given(nameof(PseudoAtomOptions.LearnFrom)) ?? Given(nameof(PseudoAtomOptions.Skip));
        return ofWarmUp is null ? null : $"{ofWarmUp} cannot go with {name(WholePath)}, which learns from every value";
    }

    private static Setting List(string key, string value, string help, Func<MonitorOptions, string[], MonitorOptions> apply) =>
        new(key, FlagOf(key), value, help, apply) { IsList = true };

    private static Setting Monitor(string key, string? value, string help, Func<MonitorOptions, string, MonitorOptions> apply) =>
        new(key, FlagOf(key), value, help, (options, texts) => apply(options, texts[0]));

    private static Setting Estimator(string key, string? value, string help, Func<EstimatorOptions, string, EstimatorOptions> apply) =>
        Monitor(key, value, help, (options, text) => options with { Estimator = apply(options.Estimator, text) }) with
        {
            IsOfInstrument = true,
        };

    private static Setting Learning(string key, string? value, string help, Func<PseudoAtomOptions, string, PseudoAtomOptions> apply) =>
        Estimator(key, value, help, (e, text) => e with { Cut = Cut.PseudoAtom(apply(e.Cut.Learning ?? new PseudoAtomOptions(), text)) });
}
