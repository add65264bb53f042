namespace Regen.Decisions;

/// <summary>
/// Says when a series has enough data. A run that stopped at its first narrow interval would be one that has not yet met a long
/// busy period, so the results must have been ok and narrow at every check in the last part of the run. The checks fall at
/// counts of observations that grow by a tenth, so when results are published makes no difference.
/// </summary>
internal struct PrecisionRule()
{
    private const long FirstCheck = 100;

    // Three steps of this are a quarter of the run.
    private const double Growth = 1.1007;

    // The coarser a precision, the fewer busy periods are behind it, and the longer it must hold:
    // for a quarter of the run up to ±10%, for over a third up to ±20%, and beyond that for two thirds.
    private const double Fine = 0.1;
    private const double Coarse = 0.2;
    private const int FineChecks = 4;
    private const int MiddlingChecks = 6;
    private const int CoarseChecks = 13;

    /// <summary>The count of usable observations at which to call <see cref="Check"/>.</summary>
    public long NextCheck { get; private set; } = FirstCheck;

    /// <summary>How many of the latest checks in a row found the results narrow; the most, once that is enough.</summary>
    public int NarrowChecks { get; private set; }

    public readonly bool IsMet => NarrowChecks == CoarseChecks;

    /// <summary>Whether the result is ok, and its half-width within the precision.</summary>
    public static bool IsNarrow(Tolerance precision, IntervalEstimate result) =>
        result.Status == Status.Ok && Excess(precision, result) <= 1;

    /// <summary>About how many observations, or runs' worth of them, the series will take in all; null unless it is too wide.</summary>
    public static long? Needed(Tolerance precision, IntervalEstimate result)
    {
        // More data does not narrow bounds that span several epochs.
        if (EstimateWithMargins.SpansEpochs(result) || Excess(precision, result) is not (> 1 and < double.PositiveInfinity and var excess))
        {
            return null;
        }

        // The half-width falls with the root of the count, and must then hold for the last part of the run.
        double hold = Math.Pow(Growth, ChecksInARow(precision, result) - 1);
        double count = result.Observations * excess * excess * (result.Runs is null ? hold : 1);
        return ComparisonNotes.Rough(result.Seen - result.Observations + count);
    }

    public void Check(Tolerance precision, IReadOnlyList<IntervalEstimate> results)
    {
        NarrowChecks = results.All(result => IsNarrow(precision, result)) ? NarrowChecks + 1 : 0;
        if (NarrowChecks >= results.Max(result => ChecksInARow(precision, result)))
        {
            NarrowChecks = CoarseChecks;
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

    /// <summary>An amount counts as its share of the estimate, unless that may be 0, and so is no measure of it.</summary>
    private static int ChecksInARow(Tolerance precision, IntervalEstimate result)
    {
        double share = result is { Estimate: { } estimate } && (precision.IsShare || result.Lower > 0 || result.Upper < 0)
            ? precision.For(result) / (precision.IsShare ? 1 : Math.Abs(estimate))
            : 0;
        return share <= Fine ? FineChecks : share <= Coarse ? MiddlingChecks : CoarseChecks;
    }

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
