namespace Regen.Decisions;

/// <summary>Turns what is known of two sides into a <see cref="Comparison"/>: picks the basis, and gives the verdict.</summary>
internal static class Judge
{
    // The two sides never place a shared change at quite the same time.
    private const double MostOfTheTime = 0.9;

    // The order in which statuses speak for a comparison.
    private static readonly Status[] GravestFirst =
        [Status.Idle, Status.Stalled, Status.Collecting, Status.Drifting, Status.Imprecise, Status.Constant, Status.Ok];

    /// <exception cref="UnitException">The units of the sides and the threshold are not of a kind.</exception>
    public static Comparison Compare(SideResults sides, ComparisonOptions options)
    {
        IntervalEstimate any = sides.Baseline ?? sides.Candidate!;
        var comparison = new Comparison
        {
            Series = sides.Series,
            Statistic = any.Statistic,
            Baseline = Side(sides.BaselineName, sides.Baseline),
            Candidate = Side(sides.CandidateName, sides.Candidate),
            Level = any.Level,
            Basis = (sides.Baseline?.Runs ?? sides.Candidate?.Runs) is null ? ComparisonBasis.Blocks : ComparisonBasis.Runs,
            Threshold = options.Threshold,
            Status = Status.Collecting,
            Unit = any.KnownUnit,
        };
        if (sides is not { Baseline: { } baseline, Candidate: { } measured })
        {
            return comparison with { Notes = new([ComparisonNotes.Missing(sides)]) };
        }

        // Two sides that never differ, such as two shares of 0, leave nothing to pair.
        PairedResults? paired = sides.Paired is { Difference.Status: not Status.Constant } ? sides.Paired : null;
        IntervalEstimate candidate = Rescaling.ToUnitOf(baseline, measured);
        baseline = paired is null && sides.Turns is { } turns ? Meanwhile(baseline, candidate, turns.BaselineMeanwhile) : baseline;
        IntervalEstimate[] behind = paired is null ? [baseline, candidate] : [paired.Difference];
        double stretch = behind.Max(result => Stretch(result, result.Observations, options));
        ComparisonBasis basis = paired is null ? comparison.Basis : ComparisonBasis.Paired;
        Contrast contrast = paired is not null ? Contrast.OfPaired(baseline, candidate, paired, stretch)
            : basis == ComparisonBasis.Runs ? Contrast.OfRuns(baseline, candidate, stretch)
            : Contrast.OfIndependent(baseline, candidate, stretch);

        behind = contrast.Ratio is { Status: Status.Stalled or Status.Collecting } ratio ? [.. behind, ratio] : behind;
        bool isIdle = baseline.Status == Status.Idle || candidate.Status == Status.Idle;
        comparison = WithNumbers(comparison, contrast) with
        {
            Basis = basis,
            Status = isIdle ? Status.Idle : GravestFirst.First(status => Array.Exists(behind, result => result.Status == status)),
            Epochs = paired?.Difference.Epochs ?? [],
        };

        Harm? harm = Harm.Of(contrast, options, baseline.KnownUnit is null && baseline.Estimate is null ? candidate : baseline);
        sides = sides with { Baseline = baseline, Candidate = candidate, Paired = paired };
        string[] doubts = [.. Doubts.Of(sides, contrast, options)];
        bool isVouchedFor = comparison.Status is not (Status.Idle or Status.Stalled) && doubts is [] && !contrast.RestsOnConstant
            && baseline.AcrossRuns is null or { Empty: 0 } && candidate.AcrossRuns is null or { Empty: 0 };
        ComparisonVerdict verdict = harm?.Verdict ?? ComparisonVerdict.Unsure;
        verdict = verdict < ComparisonVerdict.Unsure && !isVouchedFor ? ComparisonVerdict.Unsure : verdict;
        comparison = comparison with { Verdict = verdict, Limit = harm?.SignedLimit, Notes = new(doubts) };
        return ComparisonNotes.Add(comparison, sides, contrast, harm, options);
    }

    /// <summary>The factor on the arms of a result, were it to hold so many observations.</summary>
    public static double Stretch(IntervalEstimate result, double observations, ComparisonOptions options)
    {
        if (!options.RepeatedLooks || observations < 1)
        {
            return 1;
        }

        // Unlike an alert, a verdict is acted on once. Each new window is one more chance of a wrong one, so they share the risk:
        // the k-th takes 1 / k(k + 1) of it, which sums to 1.
        double windows = (result.Seen - result.Warmup) / observations;
        bool slides = result.Evidence.IsWindowed && windows > 1;
        return RepeatedLooks.Stretch(result.Level, (long)Math.Min(observations, 1e18), slides, slides ? windows * (windows + 1) : 1);
    }

    /// <summary>
    /// The baseline over the time that the candidate's result describes. The busier side is the first to find a change that both
    /// share, and its new level must not be held against the other's old one. So its bounds span its epochs of that time.
    /// </summary>
    private static IntervalEstimate Meanwhile(IntervalEstimate baseline, IntervalEstimate candidate, long sinceFirst)
    {
        double left = MostOfTheTime * sinceFirst * candidate.Observations / Math.Max(1, candidate.Seen - candidate.Warmup);
        EpochEstimate[] epochs = [.. baseline.Epochs.Reverse().TakeWhile(epoch => (left -= epoch.Observations) > -epoch.Observations)];
        return epochs.Length < 2 || baseline is not { Lower: { } lower, Upper: { } upper } ? baseline : baseline with
        {
            Present = baseline.Present ?? baseline,
            Status = baseline.Status is Status.Idle or Status.Stalled ? baseline.Status : Status.Drifting,
            Lower = epochs.Min(epoch => Math.Min(lower, epoch.Lower ?? epoch.Estimate ?? lower)),
            Upper = epochs.Max(epoch => Math.Max(upper, epoch.Upper ?? epoch.Estimate ?? upper)),
        };
    }

    private static ComparisonSide Side(string name, IntervalEstimate? result) => new()
    {
        Name = name,
        Estimate = result?.Estimate ?? result?.Plain,
        Observations = result?.Observations ?? 0,
        Runs = result is null ? 0 : result.Runs ?? 1,
    };

    private static Comparison WithNumbers(Comparison comparison, Contrast contrast)
    {
        // Without an interval the plain change is still worth seeing, unless the baseline is 0.
        double? plain = contrast.Difference is null ? (contrast.Candidate / contrast.Baseline) - 1 : null;
        return comparison with
        {
            Baseline = comparison.Baseline with { Estimate = Numbers.Known(contrast.Baseline) },
            Candidate = comparison.Candidate with { Estimate = Numbers.Known(contrast.Candidate) },
            Change = Numbers.Known(contrast.Change?.Value ?? plain),
            Lower = Numbers.Known(contrast.Change?.Lower),
            Upper = Numbers.Known(contrast.Change?.Upper),
            Difference = Numbers.Known(contrast.Candidate - contrast.Baseline),
            DifferenceLower = Numbers.Known(contrast.Difference?.Lower),
            DifferenceUpper = Numbers.Known(contrast.Difference?.Upper),
        };
    }
}
