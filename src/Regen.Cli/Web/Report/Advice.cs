using Regen.AspNetCore.Charts;
using Regen.Streaming;
using static Regen.AspNetCore.Markup.ResultHtml;

namespace Regen.Cli.Web.Report;

/// <summary>Whether to trust a result, in a headline and a few sentences. It is never green: a sound interval may be bad news.</summary>
internal sealed record Advice(Hue Hue, string Headline, string Reasons)
{
    // Rules of thumb for an `ok` result. They change what the report advises, and never a status or an interval.
    private const int FewBlocks = 100;
    private const double LongBlockShare = 0.1, ManySkippedShare = 0.05, LopsidedArms = 2;

    /// <summary>For an interval across runs.</summary>
    public static Advice OfRuns(IntervalEstimate result) => result.Explanation is { } explanation
        ? new(Hue.Doubt, "Take care.", explanation)
        : new(
            Hue.Main,
            "This interval includes what differs between runs.",
            $"It rests on one value from each of {Counted(result.Blocks, "run")}.");

    /// <param name="result">The last result.</param>
    /// <param name="options">The options that it was made with.</param>
    /// <param name="excursions">The blocks that leave the atom, if that is known.</param>
    public static Advice Of(IntervalEstimate result, EstimatorOptions options, long? excursions = null)
    {
        var cautions = Cautions(result, options, excursions).ToList();
        var (hue, headline) = result.Status switch
        {
            Status.Ok when cautions.Count == 0 => (Hue.Main, "You can trust this interval."),
            Status.Ok => (Hue.Doubt, "Use this interval with some care."),
            Status.Drifting when Spans(result) => (Hue.Doubt, "Go by the epochs above."),
            Status.Imprecise => (Hue.Doubt, "Take this interval as a rough guide only."),
            Status.Collecting => (Hue.Muted, "There are too few blocks for an interval."),
            Status.Constant => (Hue.Muted, "There is no interval to give."),
            _ => (Hue.Alarm, "Do not trust this result."),
        };
        string?[] reasons = result.Status == Status.Ok
            ? [$"It rests on {Counted(result.Blocks, "block")}, and the checks for drift and overload pass.", .. cautions, Scope(options)]
            : [result.Explanation, Restart(result)];
        return new Advice(hue, headline, string.Join(' ', reasons.OfType<string>()));
    }

    private static IEnumerable<string> Cautions(IntervalEstimate result, EstimatorOptions options, long? excursions)
    {
        if (result.Blocks < FewBlocks)
        {
            yield return "That is few: so short a run may have missed the rare long excursions, "
                + $"and then the interval holds the truth less often than {ResultText.Percent(result.Level)}.";
        }
        else if (excursions is > 0 and < FewBlocks && excursions < result.Blocks / 4)
        {
            yield return $"But the series leaves its atom in only {excursions} of them, "
                + "and so few excursions may not include the rare large ones.";
        }
        else if (options.Window is null && (double)result.Evidence.LongestBlock / result.Observations is > LongBlockShare and var share)
        {
            yield return $"But one block holds {ResultText.Percent(Math.Round(share, 2))} of the data, "
                + "so another run could look quite different.";
        }

        var (below, above) = (result.Estimate - result.Lower ?? 0, result.Upper - result.Estimate ?? 0);
        if (Math.Min(below, above) is > 0 and var shorter && Math.Max(below, above) > LopsidedArms * shorter)
        {
            yield return $"The interval reaches much further {(above > below ? "up" : "down")} than {(above > below ? "down" : "up")}, "
                + "a sign that a few extreme stretches carry it; more data would settle that side.";
        }

        if ((double)result.Skipped / (result.Skipped + result.Seen) is > ManySkippedShare and var skipped)
        {
            yield return $"{ResultText.Percent(Math.Round(skipped, 2))} of the values were missing or unreadable. "
                + "If they differ from the rest, the estimate is biased.";
        }

        if (options.Method != IntervalMethod.Calibrated)
        {
            yield return $"The {Names.Of(options.Method)} method makes no allowance for correlated or dominant blocks, "
                + "so compare it with the default.";
        }

        if (Restart(result) is { } restart)
        {
            yield return restart;
        }
    }

    // Whether the result is about values from before the latest change too.
    private static bool Spans(IntervalEstimate result) => result.Epochs is [.., var present] && result.Observations > present.Observations;

    private static string? Restart(IntervalEstimate result) => result.Epoch > 1 && !Spans(result)
        ? $"The series changed level, and the result covers only the last {Counted(result.Observations, "observation")}."
        : null;

    private static string Scope(EstimatorOptions options) =>
        $"It describes the long run of a system that goes on as it did in {(options.Window is null ? "these data" : "the last window")}, "
        + "not the range of single values.";
}
