using MathNet.Numerics.Distributions;
using static System.FormattableString;

namespace Regen.Decisions;

/// <summary>Says what a verdict leaves out, and what would settle one that is unsure.</summary>
internal static class ComparisonNotes
{
    /// <summary>Past this many times the data, the estimate of the change says too little to go by.</summary>
    private const double MostTimes = 100;

    public static string Missing(SideResults sides) => sides.Baseline is null
        ? $"The {Called("baseline", sides.BaselineName)} has no values for this series, so there is nothing to compare with."
        : $"The {Called("candidate", sides.CandidateName)} has no values for this series.";

    /// <param name="comparison">With its verdict, and its objections as notes.</param>
    /// <param name="sides">Both are there.</param>
    /// <param name="estimated">The numbers.</param>
    /// <param name="degradation">Null if there is no interval.</param>
    /// <param name="options">Those of the comparison.</param>
    public static Comparison Add(
        Comparison comparison, SideResults sides, EstimatedChange estimated, Degradation? degradation, ComparisonOptions options)
    {
        List<string> notes = [.. comparison.Notes];
        (string Name, IntervalEstimate Result)[] parts = [("baseline", sides.Baseline!), ("candidate", sides.Candidate!)];
        notes.AddRange(parts.Where(part => part.Result.Skipped > 0)
            .Select(part => Invariant($"Missing or unreadable values of the {part.Name}, which are left out: {part.Result.Skipped:N0}.")));
        notes.AddRange(parts.Where(part => part.Result.Warmup > 0)
            .Select(part => Invariant($"First values of the {part.Name}, which the warm-up leaves out: {part.Result.Warmup:N0}.")));
        if (sides.Paired is { } paired)
        {
            // Swings that the sides share are the very thing that pairing removes.
            // The ratio speaks for the difference where it has found more changes.
            IntervalEstimate judged = estimated.Ratio is { } ratio
                && (ratio.Epoch > paired.Difference.Epoch || ratio.Status == Status.Stalled)
                ? ratio
                : paired.Difference;
            parts = [.. parts.Where(part => part.Result.Status is Status.Idle or Status.Constant), ("difference", judged)];
        }

        notes.AddRange(parts.Select(part => About(part.Name, part.Result)).OfType<string>());
        long? needed = null;
        if (degradation is { Verdict: ComparisonVerdict.Unsure })
        {
            notes.Add(
                WhatWouldSettle(
                    comparison, parts[^1].Result, degradation, options,
                    Array.Exists(parts, part => EstimateWithMargins.SpansEpochs(part.Result)), out needed));
        }

        notes.Add(comparison.Basis switch
        {
            ComparisonBasis.Blocks =>
                "One run a side leaves out what differs between runs, such as the machine or the hour. Several runs a side include it.",
            ComparisonBasis.Paired =>
                "Pairing removes the swings that the sides share. One run leaves out what differs between their machines or processes.",
            _ => "Each run gives one value, so the interval includes what differs between runs.",
        });
        return comparison with { Needed = needed, Notes = new(notes) };
    }

    private static string Called(string side, string name) => name.Length == 0 || name == side ? side : $"{side} ({name})";

    private static string? About(string name, IntervalEstimate result)
    {
        string start = $"The {name} is {Names.Of(result.Status)}";
        return result switch
        {
            { AcrossRuns.Explanation: { } text } => $"In the {name}: {char.ToLowerInvariant(text[0])}{text[1..]}",
            { AcrossRuns: { } runs }
                when runs.Results.Count(run => run.Status is Status.Stalled or Status.Drifting) is > 0 and var unsteady =>
                Invariant($"In the {name}, {unsteady:N0} of {runs.Results.Count:N0} runs drifted or stalled, ")
                    + "which their overall values do not show.",
            { Status: Status.Idle } => $"{start}: no data has arrived for a while, and an old interval is never acceptable.",
            { Status: Status.Stalled } => $"{start}, as in overload: its interval leaves out its latest values, so it is never acceptable.",
            { Status: Status.Collecting, Blocks: > 0 and < 20 } =>
                Invariant($"{start}: an interval needs 20 blocks, or about {Rough(21.0 * result.Observations / result.Blocks):N0} values."),
            { Status: Status.Collecting } => $"{start}: it has too few values for an interval.",
            { Status: Status.Constant } when ConstantResults.IsShare(result) =>
                $"{start}: a share that is 0 or 1 in n values is taken to be within 3/n of that.",
            { Status: Status.Constant } when ConstantResults.MayBeSteady(result) => null,
            { Status: Status.Constant } => $"{start}, and so has no interval of its own; check that its values are real.",
            { Present: not null, Epochs: [.., var last] } =>
                Invariant($"{start}: it changed level, last at value {last.From:N0} of {result.Seen:N0}, ")
                    + "so its bounds span those of its epochs.",
            { Epochs.Count: > 0 } when result.Observations < result.Seen - result.Warmup =>
                Invariant($"The {name} changed level, so only its last {result.Observations:N0} of {result.Seen:N0} values count."),
            { Status: Status.Drifting } => $"{start}: its early and late values disagree, so the verdict may not hold for either alone.",
            { Status: Status.Imprecise } => $"{start}: a few blocks decide it, so values beyond those seen so far are left out.",
            _ => null,
        };
    }

    private static string WhatWouldSettle(
        Comparison comparison, IntervalEstimate result, Degradation degradation, ComparisonOptions options, bool spansEpochs,
        out long? needed)
    {
        needed = null;
        if (comparison.Statistic == Statistic.Errors.Name && options.Threshold.IsShare)
        {
            return Invariant($"The share of errors may have risen by up to {100 * degradation.Interval.Upper:0.##} percentage points, and ")
                + Invariant($"{100 * degradation.Allowed:0.##} are allowed. More data may settle that, or a wider margin for errors.");
        }

        if (!degradation.HasOneLimit)
        {
            return $"The baseline may be 0, so {options.Threshold} of it is no limit. More data may settle that, " +
                "or give the threshold as an amount.";
        }

        string across = $"The interval lies across the threshold of {options.Threshold}";
        if (spansEpochs)
        {
            return $"{across}, and more data will not narrow it while it spans a change. Compare steady stretches, or several runs a side.";
        }

        bool inRuns = comparison.Basis == ComparisonBasis.Runs;
        double had = inRuns ? comparison.Candidate.Runs : result.Observations;
        double times = inRuns ? TimesTheRuns(comparison, degradation.Excess) : TimesTheValues(result, degradation.Excess, options);
        if (times is not < MostTimes)
        {
            needed = Rough(MostTimes * had);
            return Invariant($"{across}, and the change is so near it that it would take over {MostTimes} times the data to settle.");
        }

        needed = Math.Max((long)had + 1, Rough(times * had));
        string amount = inRuns ? Invariant($"about {needed:N0} runs a side")
            : Invariant($"about {(times < 10 ? Math.Max(1.1, times) : Math.Ceiling(times)):0.#} times the data ")
                + Invariant($"({needed:N0} values of the candidate{(result.Evidence.IsWindowed ? " in a window" : "")})");
        return $"{across}. If the change stays as it is, {amount} would settle it.";
    }

    private static double TimesTheValues(IntervalEstimate result, double excess, ComparisonOptions options)
    {
        // The allowance for repeated looks changes slowly with the count, so a few rounds find it.
        double times = excess * excess, now = Judge.Widening(result, result.Observations, options);
        for (int round = 0; round < 5 && times < 1e6 && !result.Evidence.IsWindowed; round++)
        {
            times = Math.Sqrt(times) * excess * Judge.Widening(result, times * result.Observations, options) / now;
        }

        return times;
    }

    private static double TimesTheRuns(Comparison comparison, double excess)
    {
        double runs = comparison.Baseline.Runs + comparison.Candidate.Runs, times = 1;
        double Margin(double factor) =>
            StudentT.InvCDF(0, 1, Math.Max(1, (factor * runs) - 2), 1 - ((1 - comparison.Level) / 2)) / Math.Sqrt(factor);
        for (double wanted = Margin(1) / excess; times < MostTimes && !(Margin(times) <= wanted);)
        {
            times *= 1.1;
        }

        return times;
    }

    /// <summary>Rounded up to two digits.</summary>
    public static long Rough(double count)
    {
        double step = Math.Pow(10, Math.Max(0, Math.Floor(Math.Log10(Math.Max(1, count))) - 1));
        return (long)Math.Min(1e18, Math.Ceiling(count / step) * step);
    }
}
