namespace Regen.Decisions;

/// <summary>
/// Says when a series has enough data. A run that stopped at its first narrow interval would be one that has not yet met a long
/// busy period, so the results must have been ok and narrow at every check in the last quarter of the run. The checks fall at
/// counts of observations that grow by a tenth, so when results are published makes no difference.
/// </summary>
internal struct PrecisionRule()
{
    private const long FirstCheck = 100;

    // Three steps of this are a quarter of the run.
    private const double Growth = 1.1007;
    private const int ChecksInARow = 4;

    // A half-width above this share of the estimate rests on few busy periods. It must hold for two thirds of the run.
    private const double Coarse = 0.15;
    private const int CoarseChecksInARow = 13;

    /// <summary>The count of usable observations at which to call <see cref="Check"/>.</summary>
    public long NextCheck { get; private set; } = FirstCheck;

    /// <summary>How many of the latest checks in a row found the results narrow; the most, once that is enough.</summary>
    public int NarrowChecks { get; private set; }

    public readonly bool IsMet => NarrowChecks == CoarseChecksInARow;

    /// <summary>Whether the result is ok, and its half-width within the precision.</summary>
    public static bool IsNarrow(Tolerance precision, IntervalEstimate result) => result.Status == Status.Ok && Excess(precision, result) <= 1;

    /// <summary>About how many observations, or runs' worth of them, the series will take in all; null unless it is too wide.</summary>
    public static long? Needed(Tolerance precision, IntervalEstimate result)
    {
        // More data does not narrow bounds that span several epochs.
        if (Arms.SpansEpochs(result) || Excess(precision, result) is not (> 1 and < double.PositiveInfinity and var excess))
        {
            return null;
        }

        // The half-width falls with the root of the count, and must then hold for the last part of the run.
        double hold = Math.Clamp(Math.Pow(Coarseness(result) / excess, 2), Math.Pow(Growth, ChecksInARow - 1), Math.Pow(Growth, CoarseChecksInARow - 1));
        double count = result.Observations * excess * excess * (result.Runs is null ? hold : 1);
        return ComparisonNotes.Rough(result.Seen - result.Observations + count);
    }

    public void Check(Tolerance precision, IReadOnlyList<IntervalEstimate> results)
    {
        NarrowChecks = results.All(result => IsNarrow(precision, result)) ? NarrowChecks + 1 : 0;
        if (NarrowChecks >= (results.Any(result => Coarseness(result) > 1) ? CoarseChecksInARow : ChecksInARow))
        {
            NarrowChecks = CoarseChecksInARow;
        }

        MovePast(results[0].Seen);
    }

    /// <summary>The rule for a series that already has some observations.</summary>
    public static PrecisionRule After(long seen, int narrowChecks)
    {
        var rule = new PrecisionRule { NarrowChecks = narrowChecks };
        rule.MovePast(seen);
        return rule;
    }

    private void MovePast(long seen)
    {
        while (NextCheck <= seen)
        {
            NextCheck = (long)Math.Ceiling(NextCheck * Growth);
        }
    }

    /// <summary>The half-width over that from which it counts as coarse. An estimate that may be 0 is no measure of it.</summary>
    private static double Coarseness(IntervalEstimate result) =>
        result is { Estimate: { } estimate, Lower: { } lower, Upper: { } upper } && (lower > 0 || upper < 0)
            ? ((upper / 2) - (lower / 2)) / (Coarse * Math.Abs(estimate))
            : 0;

    /// <summary>The half-width over what is asked.</summary>
    private static double? Excess(Tolerance precision, IntervalEstimate result)
    {
        if (result is not { Estimate: { } estimate, Lower: { } lower, Upper: { } upper })
        {
            return null;
        }

        double half = (upper / 2) - (lower / 2), wanted = precision.For(result) * (precision.IsShare ? Math.Abs(estimate) : 1);
        return half == 0 ? 0 : half / wanted;
    }
}
