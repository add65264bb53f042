using Regen.Measuring;
using Regen.Models;
using static Regen.Studies.Papers.Trials;

namespace Regen.Studies.Papers;

/// <summary>
/// The radius and floor that the papers' rule picks on AR(1) paths, and the blocks that it gives beside the default rule.
/// </summary>
internal static class SmallSets
{
    private const int Paths = 500;

    public static void Print()
    {
        Table.Header(
            "Model", "Mean radius", "5% to 95% of radii", "Mean floor", "Floor × 2 × radius", "Blocks", "Paths with 20 blocks",
            "Blocks with `pseudo`");
        Row(Model.AR1(0.8), publishedRadius: 0.83, publishedFloor: 0.123);
        Row(Model.AR1(0.95), publishedRadius: 0.90, publishedFloor: 0.110);
    }

    private static void Row(Model model, double publishedRadius, double publishedFloor)
    {
        var runs = Run(Paths, seed =>
        {
            double[] path = model.Values(AutoregressionTables.Length, seed);
            RegenerativeEstimator estimator = Fed(path, new() { Cut = Cut.PseudoAtom(PathSplitter.Procedure), Seed = seed });
            PseudoAtomDiagnostics fit = estimator.Diagnostics()!;
            long byDefault = Fed(path, new() { Cut = Cut.Pseudo, Seed = seed }).RunningStatistics().Blocks;
            return (fit.Radius, Floor: fit.Floor.Max(), estimator.RunningStatistics().Blocks, ByDefault: byDefault);
        });
        double[] range = Quantiles(runs.Select(run => run.Radius), [5, 95]);
        Table.Row(
            model.Name,
            Beside(runs.Average(run => run.Radius), publishedRadius),
            $"{range[0]:F2} to {range[1]:F2}",
            Beside(runs.Average(run => run.Floor), publishedFloor, "F3"),
            $"{runs.Average(run => 2 * run.Radius * run.Floor):F3}",
            $"{runs.Average(run => run.Blocks):F1}",
            $"{runs.Average(run => run.Blocks >= Blocks.BlockCounts.FewestBlocks ? 1 : 0):F2}",
            $"{runs.Average(run => run.ByDefault):F1}");
    }
}
