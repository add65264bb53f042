using Regen.AspNetCore.Charts;
using Regen.Streaming;
using static Regen.AspNetCore.Markup.ResultHtml;

namespace Regen.AspNetCore.Live;

/// <summary>Answers "is anything wrong?" for the whole run, whatever the viewer has filtered out.</summary>
internal sealed class Headlines
{
    private readonly Board _board;
    private readonly SeriesResult[] _results;
    private readonly int _firing;
    private readonly ComparisonVerdict? _verdict;

    public Headlines(Board board, SeriesResult[] results)
    {
        (_board, _results) = (board, results);
        Firing = board.Firing(results);
        _firing = Firing.Sum(rules => rules.Count());
        _verdict = board.Compares || Array.Exists(results, result => result.Estimate.Comparison is not null)
            ? board.Verdict(results)
            : null;
    }

    /// <summary>The rules that are firing, for each series.</summary>
    public ILookup<SeriesIdentity, string> Firing { get; }

    /// <summary>The title of the tab, which is all that can be seen of a page in the background.</summary>
    public string Title
    {
        get
        {
            string?[] troubles =
            [
                _firing > 0 ? FormattableString.Invariant($"{_firing:N0} firing") : null,
                _verdict >= ComparisonVerdict.Unsure ? Names.Of(_verdict.Value) : null,
                _board.Health.IsStuck(RunPart.Notifications) ? "cannot notify" : null,
                _board.Health.Blockage is not null ? "stuck" : _board.HasEnded ? "ended" : null,
            ];
            var said = string.Join(", ", troubles.OfType<string>());
            return $"{(said.Length > 0 ? $"({said}) " : "")}{Plain(_board.Source)} · regen";
        }
    }

    public Headline[] ToArray() =>
        [.. new[] { Alerts(), Verdict(), Requirements(), Notifications() }.OfType<Headline>().OrderBy(line => line.Hue == "muted")];

    // Quiet is never green: that no rule fires does not show that all is well.
    private Headline? Alerts()
    {
        if (_firing > 0)
        {
            return new("alerts", "alarm", $"{Counted(_firing, "alert")} {(_firing == 1 ? "is" : "are")} firing.");
        }

        if (_board.Rules.Count == 0 && !Array.Exists(_results, result => result.Rules is { Count: > 0 }))
        {
            return _verdict is null ? new("alerts", "muted", "No alert rule is set, so nothing can fire.") : null;
        }

        string?[] doubts =
        [
            SeriesWhere(IsPastAThreshold) is > 0 and var past
                ? FormattableString.Invariant($"{past:N0} series {(past == 1 ? "is" : "are")} past a threshold")
                : null,
            SeriesWhere(result => result.Estimate.Status == Status.Idle) is > 0 and var silent
                ? FormattableString.Invariant($"data have stopped for {silent:N0} series")
                : null,
        ];
        return string.Join(", and ", doubts.OfType<string>()) is { Length: > 0 } said
            ? new("alerts", "doubt", $"No alert is firing, but {said}.")
            : new("alerts", "muted", "No alert is firing.");
    }

    private int SeriesWhere(Func<SeriesResult, bool> holds) => _results.Where(holds).DistinctBy(result => result.Identity).Count();

    // A rule waits a while before it fires.
    private bool IsPastAThreshold(SeriesResult result) =>
        (result.Rules ?? _board.Rules).ThresholdsOf(result.Estimate).Exists(rule => rule.IsPassedBy(result.Estimate.Headline));

    private Headline? Verdict()
    {
        if (_verdict is not { } verdict)
        {
            return null;
        }

        List<Comparison> comparisons = [.. _results.Select(result => result.Estimate.Comparison).OfType<Comparison>()];
        var summary = verdict == Comparison.Gravest(comparisons)
            ? ComparisonText.Summary(comparisons)
            : $"{Names.Of(verdict)}, because the run is stuck and its comparisons may be out of date";
        return new("verdict", _firing > 0 && verdict < ComparisonVerdict.Unsure ? "muted" : Names.Of(verdict), $"Verdict: {summary}.");
    }

    private Headline? Notifications() =>
        _board.Health.ProblemOf(RunPart.Notifications) is { } problem ? new("notifications", "alarm", SafeText.Of(problem)) : null;

    private Headline? Requirements()
    {
        var failed = _results.Sum(result => result.Estimate.Requirements.Count(each => each.Outcome == RequirementOutcome.Fail));
        return failed == 0 ? null : new("requirements", "alarm", $"{Counted(failed, "requirement")} {(failed == 1 ? "fails" : "fail")}.");
    }
}
