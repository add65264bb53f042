using MathNet.Numerics.Distributions;
using Regen.Blocks;

namespace Regen.Resampling;

/// <summary>What one refresh of one track needs besides its blocks.</summary>
/// <param name="Options">The series' options.</param>
/// <param name="Seed">Decides the draws.</param>
/// <param name="Sample">All the observations, in a block or not.</param>
/// <param name="InBlocks">The observations in the stored blocks.</param>
/// <param name="Resamples">False when there are too few blocks for an interval.</param>
internal sealed record Plan(EstimatorOptions Options, ulong Seed, SampleSummary Sample, long InBlocks, bool Resamples)
{
    // In a long stall the whole path dwarfs its blocks, and filling it with them would take any amount of time.
    private const int MostTimesTheBlocks = 64;

    public IntervalMethod Method => Options.Method;

    /// <summary>The share of the bootstrap distribution beyond each bound.</summary>
    public double Tail => (1 - Options.Level) / 2;

    /// <summary>The normal quantile that has <see cref="Tail"/> beyond it.</summary>
    public double Reach => -Normal.InvCDF(0, 1, Tail);

    public static Plan For(EstimatorOptions options, ulong seed, SampleSummary sample, StoredBlocks stored)
    {
        bool resamples = stored.TotalBlocks >= BlockCounts.FewestBlocks && stored.Count >= BlockCounts.FewestStoredBlocks;
        return new(options, seed, sample, stored.TotalLength, resamples);
    }

    /// <summary>The draws for blocks of these lengths, in any unit.</summary>
    public Draws DrawsFor(double[] lengths, bool fixedCount = false, TargetLength? byDefault = null)
    {
        if (fixedCount || Method is IntervalMethod.FixedCount or IntervalMethod.Srbb)
        {
            return new(Seed, Options.ReplicateCount, double.PositiveInfinity, lengths.Length);
        }

        long wholePath = Math.Min(Sample.Count, MostTimesTheBlocks * InBlocks);
        long target = (Options.TargetLength ?? byDefault ?? TargetLength.Blocks).Resolve(InBlocks, wholePath);

        // Stored blocks may be long, and a subsample must still hold enough of them to have a spread.
        double share = Math.Max((double)target / InBlocks, Math.Min(1, (double)BlockCounts.FewestBlocks / lengths.Length));

        // The margin keeps rounding from turning a whole target into one just below it.
        double length = lengths.Sum() * share * (1 + 1e-15);
        return new(Seed, Options.ReplicateCount, length, int.MaxValue) { ErrorScale = Math.Sqrt(Math.Min(1, share)) };
    }
}
