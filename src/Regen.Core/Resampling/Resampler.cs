using Regen.Reductions;

namespace Regen.Resampling;

/// <summary>The way into resampling, for every form of statistic.</summary>
internal static class Resampler
{
    /// <returns>Null if the blocks hold nothing that the statistic can use.</returns>
    public static Inference? Infer(Reduction? reduction, Plan plan) => reduction switch
    {
        LinearReduction linear => ResidualBootstrap.Infer(linear.Residuals, linear.Readout, plan),
        PairReduction pairs => new PairStatistic(pairs.Kernel, pairs.Pairs, pairs.Lengths, plan).Infer(pairs.ReadoutAt),
        BlockReduction blocks => new BlockStatistic(blocks.Evaluate, blocks.Lengths, plan).Infer(),
        _ => null,
    };
}
