using Regen.State;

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

    private int _narrowChecks;
    private long _nextCheck = FirstCheck;

    /// <summary>The count of usable observations at which to call <see cref="Check"/>.</summary>
    public readonly long NextCheck => _nextCheck;

    public readonly bool IsMet => _narrowChecks >= ChecksInARow;

    /// <summary>Whether the result is ok, and its half-width within the precision.</summary>
    public static bool IsNarrow(Tolerance precision, IntervalEstimate result) => result.Status == Status.Ok && Excess(precision, result) <= 1;

    /// <summary>About how many observations, or runs' worth of them, the series will take in all; null unless it is too wide.</summary>
    public static long? Needed(Tolerance precision, IntervalEstimate result)
    {
        if (Excess(precision, result) is not (> 1 and < double.PositiveInfinity and var excess))
        {
            return null;
        }

        // The half-width falls with the root of the count, and must then hold for the last quarter of the run.
        double count = result.Observations * excess * excess * (result.Runs is null ? Math.Pow(Growth, ChecksInARow - 1) : 1);
        return ComparisonNotes.Rough(result.Seen - result.Observations + count);
    }

    public void Check(Tolerance precision, IReadOnlyList<IntervalEstimate> results)
    {
        _narrowChecks = results.All(result => IsNarrow(precision, result)) ? Math.Min(ChecksInARow, _narrowChecks + 1) : 0;
        _nextCheck = (long)Math.Ceiling(Math.Max(_nextCheck, results[0].Seen) * Growth);
    }

    public void Sync(StateCodec state)
    {
        state.Sync(ref _narrowChecks);
        state.Sync(ref _nextCheck);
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
