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
        options = options.For(any);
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
            return comparison with { Notes = new([$"{ComparisonNotes.Missing(sides)} {sides.Refusal}".TrimEnd()]) };
        }

        // Two sides that never differ, such as two shares of 0, leave nothing to pair.
        PairedResults? paired = sides.Paired is { Difference.Status: not Status.Constant } ? sides.Paired : null;
        IntervalEstimate candidate = WithOutages(Rescaling.ToUnitOf(baseline, measured));
        baseline = paired is null && sides.Interleaving is { } turns ? Meanwhile(baseline, candidate, turns.BaselineMeanwhile) : baseline;
        IntervalEstimate[] behind = paired is null ? [baseline, candidate] : [paired.Difference];
        double widening = behind.Max(result => Widening(result, result.Observations, options));
        ComparisonBasis basis = paired is null ? comparison.Basis : ComparisonBasis.Paired;
        EstimatedChange estimated = any.IsExact ? EstimatedChange.OfExact(baseline, candidate)
            : paired is not null ? EstimatedChange.OfPaired(baseline, candidate, paired, widening)
            : basis == ComparisonBasis.Runs ? EstimatedChange.OfRuns(baseline, candidate, widening)
            : EstimatedChange.OfIndependent(baseline, candidate, widening);

        behind = estimated.Ratio is { Status: Status.Stalled or Status.Collecting } ratio ? [.. behind, ratio] : behind;
        bool isIdle = baseline.Status == Status.Idle || candidate.Status == Status.Idle;
        comparison = WithNumbers(comparison, estimated) with
        {
            Basis = basis,
            Status = isIdle ? Status.Idle : Gravest([.. behind.Select(result => result.Status)]),
            Epochs = paired?.Difference.Epochs ?? [],
        };

        if (any.IsExact)
        {
            comparison = comparison with { Lower = null, Upper = null, DifferenceLower = null, DifferenceUpper = null };
        }

        IntervalEstimate withUnit = baseline.KnownUnit is null && baseline.Estimate is null ? candidate : baseline;
        Degradation? degradation = Degradation.Of(estimated, options, withUnit);
        sides = sides with { Baseline = baseline, Candidate = candidate, Paired = paired };
        string[] objections = [.. Objections.Of(sides, estimated, options)];
        bool isVouchedFor = comparison.Status is not (Status.Idle or Status.Stalled) && objections is [] && !estimated.RestsOnConstant
            && baseline.AcrossRuns is null or { Empty: 0 } && candidate.AcrossRuns is null or { Empty: 0 };
        ComparisonVerdict verdict = degradation?.Verdict ?? ComparisonVerdict.Unsure;
        verdict = verdict < ComparisonVerdict.Unsure && !isVouchedFor ? ComparisonVerdict.Unsure : verdict;
        comparison = comparison with { Verdict = verdict, Limit = degradation?.SignedLimit, Notes = new(objections) };
        return ComparisonNotes.Add(comparison, sides, estimated, degradation, options);
    }

    /// <summary>Of the statuses of some results, the one that speaks for them all.</summary>
    public static Status Gravest(Status[] statuses) => GravestFirst.First(statuses.Contains);

    /// <summary>The factor on the margins of a result, were it to hold so many observations.</summary>
    public static double Widening(IntervalEstimate result, double observations, ComparisonOptions options)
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

    /// <summary>
    /// A run that had an outage has bounds that span its epochs, down to the clean ones. Its share of errors is still at least what
    /// its epochs' lower bounds add up to, so an outage makes it worse, and not merely unsure.
    /// </summary>
    private static IntervalEstimate WithOutages(IntervalEstimate candidate)
    {
        if (candidate.Statistic != Statistic.Errors.Name || candidate is not { Present: not null, Lower: { } lower, Plain: { } plain })
        {
            return candidate;
        }

        (double left, double errors) = (candidate.Observations, 0);
        foreach (EpochEstimate epoch in candidate.Epochs.Reverse())
        {
            double rows = Math.Min(left, epoch.Observations);
            (left, errors) = (left - rows, errors + (rows * ((epoch.Status == Status.Constant ? epoch.Estimate : epoch.Lower) ?? 0)));
        }

        return candidate with { Lower = Math.Max(lower, Math.Min(plain, errors / candidate.Observations)) };
    }

    private static ComparisonSide Side(string name, IntervalEstimate? result) => new()
    {
        Name = name,
        Estimate = result is null ? null : EstimatedChange.ValueOf(result),
        Observations = result?.Observations ?? 0,
        Runs = result is null ? 0 : result.Runs ?? 1,
    };

    private static Comparison WithNumbers(Comparison comparison, EstimatedChange estimated)
    {
        // Without an interval the plain change is still worth seeing, unless the baseline is 0.
        double? plain = estimated.Difference is null ? (estimated.Candidate / estimated.Baseline) - 1 : null;
        return comparison with
        {
            Baseline = comparison.Baseline with { Estimate = Numbers.Known(estimated.Baseline) },
            Candidate = comparison.Candidate with { Estimate = Numbers.Known(estimated.Candidate) },
            Change = Numbers.Known(estimated.Change?.Value ?? plain),
            Lower = Numbers.Known(estimated.Change?.Lower),
            Upper = Numbers.Known(estimated.Change?.Upper),
            Difference = Numbers.Known(estimated.Candidate - estimated.Baseline),
            DifferenceLower = Numbers.Known(estimated.Difference?.Lower),
            DifferenceUpper = Numbers.Known(estimated.Difference?.Upper),
        };
    }
}
