using Regen.Measuring;
using Regen.Models;
using static Regen.Studies.Papers.Trials;

namespace Regen.Studies.Papers;

/// <summary>
/// Table 2 of Bertail and Clémençon (2006) and of (2007): the tails of the studentised mean of autoregressions with mean 0.
/// Where a figure's caption gives other parameters than the text, both are run against the same published column.
/// </summary>
internal static class AutoregressionTables
{
    public const int Length = 200;

    private const int Paths = 5_000;
    private const int BootstrappedPaths = 200;
    private const int Splittings = 50;
    private const int ReplicatesPerSplitting = 100;
    private const int RivalReplicates = 499;

    public static void Of2006()
    {
        double[] percents = [1, 2.5, 5, 10, 90, 95, 97.5, 99];
        Header(percents);
        Print(
            percents,
            [Model.AR1(0.95)],
            (Source.True, [-3.639, -2.772, -2.346, -1.741, 1.683, 2.160, 2.731, 3.627]),
            (Source.Arbb, [-3.754, -2.818, -2.388, -1.797, 1.583, 1.934, 2.533, 3.572]));
        Print(
            percents,
            [Model.ArArch(0.6, 0.1), Model.ArArch(0.2, 0.7)],
            (Source.True, [-2.532, -2.025, -1.793, -1.429, 1.362, 1.732, 2.004, 2.533]),
            (Source.Arbb, [-2.683, -2.146, -1.866, -1.452, 1.416, 1.826, 2.143, 2.693]));
    }

    // Of the upper tail, only part of the row for 90% was legible in our copy.
    public static void Of2007()
    {
        double[] percents = [1, 2.5, 5, 10, 90];
        Header(percents);
        Print(
            percents,
            [Model.AR1(0.8)],
            (Source.True, [-3.51, -2.84, -2.23, -1.62, 1.62]),
            (Source.Arbb, [-3.61, -2.78, -2.13, -1.57, 1.52]),
            (Source.Sieve, [-3.41, -2.81, -2.11, -1.65, 1.61]),
            (Source.MovingBlocks, [-3.42, -2.72, -2.10, -1.55, 1.61]));
        Print(
            percents,
            [Model.ArArch(0.6, 0.35)],
            (Source.True, [-3.03, -2.41, -1.97, -1.52, 1.52]),
            (Source.Arbb, [-3.23, -2.61, -2.14, -1.59, null]),
            (Source.Sieve, [-5.26, -3.52, -2.85, -2.25, 2.26]),
            (Source.LongSieve, [-5.26, -3.52, -2.85, -2.25, 2.26]),
            (Source.MovingBlocks, [-3.16, -2.52, -2.06, -1.53, 1.58]));
        Print(
            percents,
            [Model.ExpAR(0.6, 0.1), Model.ExpAR(0.8, 0.5)],
            (Source.True, [-4.48, -3.35, -2.58, -1.83, 1.80]),
            (Source.Arbb, [-5.23, -3.87, -2.79, -1.98, null]),
            (Source.Sieve, [-5.59, -4.76, -3.74, -2.93, 2.74]),
            (Source.MovingBlocks, [-9.61, -6.44, -5.00, -3.51, 2.26]));
        double order =
            Run(BootstrappedPaths, seed => new SieveBootstrap(Model.ArArch().Values(Length, seed), isLong: true).Order).Average();
        Console.WriteLine($"\nThe long sieve's mean order: {Beside(order, 85, "F0")}");
    }

    private static void Header(double[] percents) => Table.Header(["Model", "Distribution", .. percents.Select(percent => $"{percent}%")]);

    private static void Print(double[] percents, Model[] models, params (Source Source, double?[] Published)[] rows)
    {
        foreach (Model model in models)
        {
            foreach ((Source source, double?[] published) in rows)
            {
                double[] ours = source == Source.True ? True(model, percents) : Bootstrapped(model, source, percents);
                Table.Row([source == Source.True
                    ? model.Name
                    : "", Names.Of(source), .. ours.Zip(published, (figure, theirs) => Beside(figure, theirs))]);
            }
        }
    }

    private static double[] True(Model model, double[] percents) => Quantiles(
        Run(Paths, seed =>
        {
            double[] path = model.Values(Length, seed);
            return new PathSplitter(path, seed).Studentise(path, 0);
        }).OfType<double>(),
        percents);

    /// <summary>
    /// The median over paths, as in 2007. The 2006 table has means, but a path with few blocks can have resamples without spread,
    /// and so infinite quantiles.
    /// </summary>
    private static double[] Bootstrapped(Model model, Source source, double[] percents) => MedianOfEach(
    [
        .. Run(BootstrappedPaths, seed => Replicates(model.Values(Length, seed), source, seed).ToArray())
            .Where(replicates => replicates.Length > 0)
            .Select(replicates => Quantiles(replicates, percents)),
    ]);

    private static IEnumerable<double> Replicates(double[] path, Source source, int seed)
    {
        var splitter = new PathSplitter(path, seed);
        switch (source)
        {
            case Source.Sieve or Source.LongSieve:
                var sieve = new SieveBootstrap(path, isLong: source == Source.LongSieve);
                return OfRival(sieve.Resample, sieve.Centre);
            case Source.MovingBlocks:
                var blocks = new MovingBlockBootstrap(path);
                return OfRival(blocks.Resample, blocks.Centre);
            default:
                return splitter.Bootstrap(Splittings, ReplicatesPerSplitting);
        }

        // As in the paper, a rival's series is split too, for the same standard error, and dropped if it hardly regenerates.
        IEnumerable<double> OfRival(Func<Random, double[]> resample, double centre)
        {
            var random = new Random(seed);
            return Enumerable.Range(0, RivalReplicates).Select(_ => splitter.Studentise(resample(random), centre)).OfType<double>();
        }
    }

    private enum Source
    {
        True,
        Arbb,
        Sieve,
        LongSieve,
        MovingBlocks,
    }
}
