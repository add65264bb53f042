using MathNet.Numerics.Distributions;

namespace Regen.Signals;

/// <summary>
/// The interval for a share that rests on few errors, or few bursts of them. Many resamples then hold no error at all, so the
/// bootstrap's upper bound is 100%, even for one error in a million rows.
/// </summary>
/// <remarks>
/// The bursts are taken as a Poisson count k, each worth d of the share, with k and d chosen to give the estimate (k·d) and its
/// variance (k·d²). The bounds are then the exact ones for a Poisson count, from the gamma distribution, times d.
/// </remarks>
internal static class FewErrors
{
    // Up to the first count of bursts the gamma bounds are used, and from the second the bootstrap's. Between them the two are mixed.
    private const double Few = 20;
    private const double Many = 40;

    // The bursts that were seen are a poor guide to the size of those that were not. So the upper bound allows for this many more.
    private const double UnseenBursts = 2;

    public static IntervalEstimate Bounded(IntervalEstimate result)
    {
        EpochEstimate[] epochs = [.. result.Epochs.Select(epoch => AsOneBurst(epoch, result.Level))];
        result = epochs is [] ? result : result with { Epochs = epochs };
        if (result.Present is not { } present)
        {
            return OfOneEpoch(result);
        }

        // The bounds span those of the epochs. If some are too old to be listed, they must stay as they are.
        result = result with { Present = OfOneEpoch(present) };
        return epochs.Sum(epoch => epoch.Observations) < result.Observations || result.Upper is not { } upper ? result : result with
        {
            Upper = Math.Min(upper, epochs.Max(epoch => Math.Max(epoch.Upper ?? epoch.Estimate ?? upper, result.Plain ?? 0))),
        };
    }

    /// <summary>An epoch keeps no variance. Its errors can be no fewer bursts than one, which gives the widest bound of all.</summary>
    private static EpochEstimate AsOneBurst(EpochEstimate epoch, double level) =>
        epoch is { Estimate: > 0 and double share, Upper: { } upper }
            ? epoch with { Upper = Math.Min(upper, share * Gamma.InvCDF(1 + UnseenBursts, 1, (1 + level) / 2)) }
            : epoch;

    private static IntervalEstimate OfOneEpoch(IntervalEstimate result)
    {
        if (result is not { Estimate: > 0 and < 1 and double share, StandardError: > 0 and double error }
            || result is not { Lower: { } lower, Upper: { } upper })
        {
            return result;
        }

        // When nearly every row fails, it is the successes that are few.
        double rare = Math.Min(share, 1 - share);
        double bursts = Math.Pow(rare / error, 2), size = rare / bursts, tail = (1 - result.Level) / 2;
        if (bursts >= Many)
        {
            return result;
        }

        // MathNet's inverse is unreliable for a shape near 0, where the bound is as good as 0 anyway.
        double low = bursts < 0.5 ? 0 : size * Gamma.InvCDF(bursts, 1, tail);
        double high = Math.Min(1, size * Gamma.InvCDF(bursts + UnseenBursts, 1, 1 - tail));
        (low, high) = share > 0.5 ? (1 - high, 1 - low) : (low, high);
        double trust = Math.Max(0, (bursts - Few) / (Many - Few));
        (lower, upper) = (low + (trust * (lower - low)), high + (trust * (upper - high)));

        // The last rows are in no block. If they take the plain share out of these bounds, the status says so already.
        return Diagnosis.Apply(result with
        {
            Lower = result.Evidence.LeftOut is null ? Math.Min(lower, result.Plain ?? lower) : lower,
            Upper = result.Evidence.LeftOut is null ? Math.Max(upper, result.Plain ?? upper) : upper,
            Evidence = result.Evidence with { IsWide = upper - lower > 0.5 },
        });
    }
}
