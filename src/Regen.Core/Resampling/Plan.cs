using Regen.Blocks;

namespace Regen.Resampling;

/// <summary>What one refresh of one track needs besides its blocks.</summary>
/// <param name="Options">The series' options.</param>
/// <param name="Seed">Decides the draws.</param>
/// <param name="Sample">All the observations, in a block or not.</param>
/// <param name="InBlocks">The observations in the stored blocks.</param>
/// <param name="Resamples">False when there are too few blocks for an interval.</param>
internal sealed record Plan(EstimatorOptions Options, ulong Seed, Sample Sample, long InBlocks, bool Resamples)
{
    public IntervalMethod Method => Options.Method;

    /// <summary>The share of the bootstrap distribution beyond each bound.</summary>
    public double Tail => (1 - Options.Level) / 2;

    /// <summary>The draws for blocks of these lengths, in any unit.</summary>
    public Draws DrawsFor(double[] lengths, bool fixedCount = false, TargetLength? byDefault = null)
    {
        if (fixedCount || Method is IntervalMethod.FixedCount or IntervalMethod.Srbb)
        {
            return new(Seed, Options.ReplicateCount, double.PositiveInfinity, lengths.Length);
        }

        // In a long stall the whole path dwarfs its blocks, and filling it with them would take any amount of time.
        long target = (Options.TargetLength ?? byDefault ?? TargetLength.Blocks).Resolve(InBlocks, Math.Min(Sample.Count, 64 * InBlocks));

        // Stored blocks may be long, and a subsample must still hold enough of them to have a spread.
        double share = Math.Max((double)target / InBlocks, Math.Min(1, (double)Verdict.FewestBlocks / lengths.Length));

        // The margin keeps rounding from turning a whole target into one just below it.
        return new(Seed, Options.ReplicateCount, lengths.Sum() * share * (1 + 1e-15), int.MaxValue) { ErrorScale = Math.Sqrt(Math.Min(1, share)) };
    }
}
