using Regen.Reductions;

namespace Regen.Resampling;

/// <summary>The way into resampling, for every form of statistic.</summary>
internal static class Resampler
{
    /// <returns>Null if the blocks hold nothing that the statistic can use.</returns>
    public static Inference? Infer(Reduction? reduction, Plan plan) => reduction switch
    {
        LinearReduction linear => WithLevel(ResidualBootstrap.Infer(linear.Residuals, linear.Readout, plan), linear.OfLevel),
        PairReduction pairs => new PairStatistic(pairs.Kernel, pairs.Pairs, pairs.Lengths, plan).Infer(pairs.ReadoutAt),
        BlockReduction blocks => new BlockStatistic(blocks.Evaluate, blocks.Lengths, plan).Infer(),
        _ => null,
    };

    /// <summary>Takes the level's wander, if that asks for more than the statistic's own.</summary>
    private static Inference WithLevel(Inference own, Residuals? level)
    {
        if (level is not { SumOfSquares: > 0 } || own is not { IsCalibrated: true, StandardError: { } error })
        {
            return own;
        }

        Wander wander = Calibration.WanderOf(level, new(level), own.Plan);
        double arm = own.Plan.Reach * error;
        return wander.WidenArm(arm) > own.Wander.WidenArm(arm) ? own with { Wander = wander } : own;
    }
}
