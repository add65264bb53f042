using Regen.Cli.Terminal;
using Regen.Streaming;

namespace Regen.Cli.Output;

/// <summary>The columns that decisions add to a table of results, and those of a table of comparisons, with its notes.</summary>
internal static class DecisionColumns
{
    private static readonly ResultColumn Requirements =
        new("requirements", r => r.Estimate.Requirements.Count == 0 ? "" : string.Join(", ", r.Estimate.Requirements)) { Ink = OutcomeInk };
    private static readonly ResultColumn Baseline = Of("baseline", c => ChangeText.Estimate(c, c.Baseline)) with { AlignRight = true };
    private static readonly ResultColumn Candidate = Of("candidate", c => ChangeText.Estimate(c, c.Candidate)) with { AlignRight = true };
    private static readonly ResultColumn Change = Of("change", ChangeText.Of) with { AlignRight = true };
    private static readonly ResultColumn Interval = Of(ResultColumn.Interval.Heading, ChangeText.Interval);
    private static readonly ResultColumn Verdict = Of("verdict", c => Names.Of(c.Verdict)) with { Ink = VerdictInk };
    private static readonly ResultColumn Sides = new("sides", r => r.Estimate.IsSide ? ComparisonText.Sides(r.Estimate.Comparison!) : "");

    public static IEnumerable<ResultColumn> OfResults =>
    [
        new("runs", r => r.Estimate.Runs is { } runs ? ResultColumn.Count(runs) : "") { AlignRight = true },
        new("needed", r => r.Estimate.Needed is { } needed ? ResultColumn.Count(needed) : "") { AlignRight = true },
        Requirements,
    ];

    /// <summary>The columns for a table of results of this kind.</summary>
    public static List<ResultColumn> For(SeriesResult result, bool history) => result.Estimate.Comparison is null
        ? ResultColumn.All(history) :
    [
        ResultColumn.Series,
        ResultColumn.Statistic,
        Sides,
        Baseline,
        Candidate,
        Of("unit", c => c.Unit ?? "") with { Worth = 3 },
        Change,
        Interval,
        Verdict,
        Of("basis", c => Names.Of(c.Basis)) with { Worth = 2 },
        Of("n", ComparisonText.Counts) with { Worth = 1 },
        Requirements,
        ResultColumn.Alerts,
    ];

    /// <summary>A comparison on several lines, for a narrow terminal.</summary>
    public static Line[] Stack(SeriesResult result, int width)
    {
        var (verdict, about) = (Verdict.Cell(result), $"{ResultColumn.Statistic.Cell(result)} {Sides.Cell(result)}".TrimEnd());
        var name = TerminalText.Abridge(
            TerminalText.Safe(ResultColumn.Series.Cell(result)), Math.Max(6, width - about.Length - verdict.Length - 3));
        return
        [
            new Line($"{name} {about}  ").Add(verdict, VerdictInk(result)),
            new Line($"  {Baseline.Cell(result)} to {Candidate.Cell(result)}: {Change.Cell(result)} {Interval.Cell(result)}"),
        ];
    }

    /// <summary>The sentences under a table of comparisons.</summary>
    public static List<Line> Notes(IEnumerable<SeriesResult> results, int width) =>
    [
        new Line(),
        .. ComparisonText.Notes([.. results.Select(result => result.Estimate.Comparison).OfType<Comparison>()])
            .SelectMany(note => TerminalText.Wrap(TerminalText.Safe(note), Math.Min(width, 100) - 2)
                .Select((text, index) => new Line(index == 0 ? text : "  " + text))),
    ];

    private static ResultColumn Of(string heading, Func<Comparison, string> cell) => new(heading, r => cell(r.Estimate.Comparison!));

    private static Ink VerdictInk(SeriesResult result) => result.Estimate.Comparison!.Verdict switch
    {
        ComparisonVerdict.Worse => Ink.Red,
        ComparisonVerdict.Unsure => Ink.Yellow,
        _ => Ink.Green,
    };

    private static Ink OutcomeInk(SeriesResult result) =>
        result.Estimate.Requirements.Any(rule => rule.Outcome == RequirementOutcome.Fail) ? Ink.Red
        : result.Estimate.Requirements.All(rule => rule.Outcome == RequirementOutcome.Pass) ? Ink.Green
        : Ink.Yellow;
}
