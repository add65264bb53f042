using Regen.Measuring;
using Regen.Models;
using Regen.Studies.Coverage;
using static Regen.Studies.Papers.Trials;

namespace Regen.Studies.Papers;

/// <summary>
/// Table 1 of Bertail and Clémençon (2006 and 2007): the tails of the studentised mean of a store with inputs at rate 1, of
/// mean 1/3, and released at rate 1. That is an M/M/1 queue at load 1/3.
/// </summary>
internal static class StorageTable
{
    private const int Paths = 10_000;
    private const int BootstrappedPaths = 1_000;

    private static readonly Model Store = Model.MM1(1.0 / 3, serviceRate: 3);
    private static readonly double Mean = Store.TrueValue(Statistic.Mean)!.Value;

    // The true and the bootstrap quantile at n = 100, then at n = 200.
    private static readonly (double Percent, double[] Figures)[] Published =
    [
        (1, [-7.733, -7.044, -5.492, -5.588]),
        (2, [-6.179, -5.734, -4.607, -4.695]),
        (3, [-5.302, -5.014, -4.170, -4.165]),
        (4, [-4.816, -4.473, -3.708, -3.757]),
        (5, [-4.374, -4.134, -3.430, -3.477]),
        (6, [-4.086, -3.853, -3.153, -3.243]),
        (7, [-3.795, -3.607, -2.966, -3.045]),
        (8, [-3.576, -3.374, -2.771, -2.866]),
        (9, [-3.370, -3.157, -2.606, -2.709]),
        (10, [-3.184, -2.950, -2.472, -2.560]),
        (90, [1.041, 1.032, 1.029, 1.047]),
        (91, [1.078, 1.085, 1.083, 1.095]),
        (92, [1.125, 1.145, 1.122, 1.150]),
        (93, [1.168, 1.207, 1.177, 1.209]),
        (94, [1.220, 1.276, 1.236, 1.277]),
        (95, [1.287, 1.360, 1.299, 1.356]),
        (96, [1.366, 1.453, 1.380, 1.442]),
        (97, [1.433, 1.568, 1.479, 1.549]),
        (98, [1.540, 1.722, 1.646, 1.685]),
        (99, [1.762, 1.970, 1.839, 1.916]),
    ];

    private static IEnumerable<double> Percents => Published.Select(row => row.Percent);

    public static void Quantiles()
    {
        double[][] columns = [True(100), Bootstrapped(100), True(200), Bootstrapped(200)];
        Table.Header("Quantile", "True, n = 100", "`rbb`, n = 100", "True, n = 200", "`rbb`, n = 200");
        foreach ((int row, (double percent, double[] figures)) in Published.Index())
        {
            Table.Row([$"{percent}%", .. columns.Zip(figures, (ours, theirs) => Beside(ours[row], theirs))]);
        }
    }

    public static void Coverage()
    {
        IntervalMethod[] methods = [IntervalMethod.Normal, IntervalMethod.Rbb];
        Tally[] tallies = Tally.Of(
            [Mean, Mean], seed => methods.SelectMany(method => Tally.Intervals(Store.Values(200, seed), AsPublished(method, seed))));
        Table.Header("95% interval, n = 200", "`normal`", "`rbb`");
        Table.Row("Coverage", Beside(tallies[0].Coverage, 0.71), Beside(tallies[1].Coverage, 0.92));
    }

    private static double[] True(int length) => Trials.Quantiles(
        Run(Paths, seed => Fed(Store.Values(length, seed), AsPublished(IntervalMethod.Normal, seed)).Estimate())
            .Select(result => (result.Estimate - Mean) / result.StandardError).OfType<double>(),
        Percents);

    private static double[] Bootstrapped(int length) => MeanOfEach(
    [
        .. Run(
            BootstrappedPaths,
            seed => Fed(Store.Values(length, seed), AsPublished(IntervalMethod.Rbb, seed) with { Replicates = 2000 }).Distribution())
            .OfType<BootstrapDistribution>()
            .Select(distribution => Percents.Select(percent => distribution.Quantile(percent / 100)).ToArray()),
    ]);
}
