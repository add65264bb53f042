using Regen.Cli.Terminal;
using Regen.Decisions;
using Regen.Streaming;

namespace Regen.Cli.Output;

/// <summary>What the last results of a run hold that the user should hear of, whatever the format, and so its exit code.</summary>
/// <param name="options">What was asked.</param>
/// <param name="live">Whether the run is a monitor, whose alerts do not decide its exit code.</param>
internal sealed class Findings(MonitorOptions options, bool live) : IResultSink
{
    private const int MostNamed = 5;

    private readonly LatestResults _latest = new();
    private readonly IncidentLog _incidents = new();
    private readonly List<(string Text, bool IsPlainPast)> _undecided = [];

    // With nothing to judge, the results of many series are not worth their memory.
    private readonly bool _isNeeded =
        (!live && options.Alerts.Count > 0) || options is not { Requirements.Count: 0, Precision: null, By: null };

    /// <summary>Whether there must be a verdict: with none, nothing has been shown.</summary>
    public bool Compares { get; init; } = options.By is not null;

    public void Publish(SeriesResult result)
    {
        if (_isNeeded || Compares || (!live && result.Estimate.LateTimestamps > 0))
        {
            _latest.Publish(result);
        }
    }

    public void Announce(SeriesEvent news) => _incidents.Add(news);

    /// <summary>Takes note of the rules that could not be judged, once the last results are out.</summary>
    public void NoteUndecided(SeriesSet set) => _undecided.AddRange(
        from series in set.All
        from rule in series.Alerts?.Undecided ?? []
        select (On(rule.Rule, series.Blank("")), rule.IsPlainPast));

    public void Remove(SeriesIdentity series) => _latest.Remove(series);

    /// <summary>Reports late timestamps, firing alerts and what was not shown to be well, and returns the exit code.</summary>
    public int Conclude(Shell shell)
    {
        List<IntervalEstimate> results = [.. _latest.InOrder().Select(result => result.Estimate)];
        if (!live && results.Exists(result => result.LateTimestamps > 0))
        {
            var late = results.DistinctBy(result => result.Series).Sum(result => result.LateTimestamps);
            shell.Warn($"Timestamps that stepped back, and were held at their series' latest time: {ResultColumn.Count(late)}.");
        }

        var conclusion = Judge();
        foreach (var finding in conclusion.Findings)
        {
            shell.Note($"regen: {finding}");
        }

        return conclusion.Code;
    }

    /// <summary>The exit code and its reasons, by the results so far.</summary>
    public Conclusion Judge()
    {
        List<IntervalEstimate> results = [.. _latest.InOrder().Select(result => result.Estimate)];
        List<string> said = [];
        int[] codes =
            [live ? ExitCode.Done : Alerts(results, said), Requirements(results, said), Precision(results, said), Verdict(results, said)];
        string?[] checks =
        [
            !live && options.Alerts.Count > 0 ? "no alert is firing at the end" : null,
            options.Requirements.Count > 0 ? "every requirement is met" : null,
            options.Precision is not null ? "the precision is reached" : null,
            Compares ? "no candidate is worse" : null,
        ];
        var code = codes.Contains(ExitCode.Broken) ? ExitCode.Broken : Array.Find(codes, code => code != ExitCode.Done);
        var times = results.ToLookup(result => result.Series, result => result.Time);
        return new Conclusion(code, said, [.. checks.OfType<string>()])
        {
            Incidents =
                [.. IncidentText.InOrder(_incidents.All()).Select(each => (each, IncidentText.When(each, times[each.Fired.Series].Max())))],
        };
    }

    private static string On(object what, IntervalEstimate result) =>
        $"{what} on {TerminalText.Clip(TerminalText.Safe(result.Series), 60)}";

    /// <summary>Names some findings, and says whether there were any.</summary>
    private static bool Tell(List<string> said, string kind, IEnumerable<string> findings)
    {
        List<string> all = [.. findings.Distinct()];
        if (all.Count > 0)
        {
            var others = all.Count > MostNamed ? $", and {ResultColumn.Count(all.Count - MostNamed)} more" : "";
            said.Add($"{kind}: {string.Join(", ", all.Take(MostNamed))}{others}");
        }

        return all.Count > 0;
    }

    private int Alerts(List<IntervalEstimate> results, List<string> said)
    {
        Tell(said, "warning: the data are too few or too unsteady to judge the alert", _undecided.Select(rule => rule.Text));
        return Tell(said, "alert", results.SelectMany(result => result.Alerts, (result, rule) => On(rule, result))) ? ExitCode.Broken
            : _undecided.Exists(rule => rule.IsPlainPast) ? ExitCode.Undecided
            : ExitCode.Done;
    }

    private int Requirements(List<IntervalEstimate> results, List<string> said)
    {
        if (options.Requirements.Count == 0)
        {
            return ExitCode.Done;
        }

        IEnumerable<string> With(RequirementOutcome outcome) =>
            from result in results from rule in result.Requirements where rule.Outcome == outcome select On(rule.Rule, result);

        var failed = Tell(said, "requirement failed", With(RequirementOutcome.Fail));
        var unjudged = options.Requirements.Where(rule => !results.Exists(rule.AppliesTo))
            .Select(rule => results.Count == 0 ? $"{rule}, with no values" : $"{rule}, which matches no series");
        var undecided = Tell(said, "requirement undecided", With(RequirementOutcome.Undecided).Concat(unjudged));
        return failed ? ExitCode.Broken : undecided ? ExitCode.Undecided : ExitCode.Done;
    }

    private int Precision(List<IntervalEstimate> results, List<string> said)
    {
        if (options.Precision is not { } precision)
        {
            return ExitCode.Done;
        }

        var wide = results.Where(result => !PrecisionRule.IsNarrow(precision, result)).Select(result => On(result.Statistic, result)
            + (result.Needed is { } needed ? $" (needs about {ResultColumn.Count(needed)} values)" : $" ({Names.Of(result.Status)})"));
        return Tell(said, $"precision of {precision} not reached", results.Count > 0 ? wide : ["no values"])
            ? ExitCode.Undecided
            : ExitCode.Done;
    }

    private int Verdict(List<IntervalEstimate> results, List<string> said)
    {
        List<Comparison> comparisons = [.. results.Select(result => result.Comparison).OfType<Comparison>()];
        if (!Compares || Comparison.Gravest(comparisons) is not (>= ComparisonVerdict.Unsure and var verdict))
        {
            return ExitCode.Done;
        }

        said.Add(ComparisonText.Summary(comparisons));
        return verdict == ComparisonVerdict.Worse ? ExitCode.Broken : ExitCode.Undecided;
    }
}
