using Regen.Models;

namespace Regen.Studies.Coverage;

/// <summary>A row of the coverage study: a way to simulate a path, where to cut it, and its true mean.</summary>
internal sealed record Series(string Name, int Length, Cut Cut, double Mean, Func<int, int, double[]> Values)
{
    private static readonly Cut Empty = Cut.At(0);

    public static IReadOnlyList<Series> All { get; } =
    [
        Of("M/M/1 load 1/3", 200, Model.MM1(1.0 / 3, serviceRate: 3), Empty),
        Of("M/M/1 load 0.5", 1_000, Model.MM1(0.5), Empty),
        Of("M/M/1 load 0.8", 1_000, Model.MM1(0.8), Empty),
        Of("M/M/1 load 0.8", 10_000, Model.MM1(0.8), Empty),
        Of("M/M/1 load 0.9", 10_000, Model.MM1(0.9), Empty),
        Of("M/M/1 load 0.9", 50_000, Model.MM1(0.9), Empty),
        Of("Bursty arrivals", 20_000, Model.Bursty(), Empty),
        Of("M/G/1 load 0.8, service deviation 2", 20_000, Model.MG1(0.8, 2), Empty),
        Of("Content-dependent storage", 1_000, Model.Storage(), Empty),
        Of("AR(1) 0.8", 200, Model.AR1(0.8), Cut.Auto),
        Of("AR-ARCH", 200, Model.ArArch(), Cut.Auto),
        Of("AR(1) 0.95", 20_000, Model.AR1(0.95), Cut.Auto),
        new("AR(1) 0.95 + noise", 20_000, Cut.Auto, 0, (length, seed) =>
            [.. Model.AR1(0.95).Values(length, seed).Zip(Model.AR1(0).Values(length, -seed), (signal, noise) => signal + (4 * noise))]),
        new("Log-normal", 20_000, Cut.Auto, Math.Exp(0.5), (length, seed) =>
            Array.ConvertAll(Model.AR1(0.9).Values(length, seed), x => Math.Exp(x * Math.Sqrt(0.19)))),
        Of("M/M/1 sojourn, load 0.8", 20_000, Model.MM1Sojourn(0.8), Cut.Auto),
        Of("AR(2) 0.5, 0.3", 20_000, Model.AR2(), Cut.Auto),
        Rounded("Whole milliseconds, deviation 5", 5),
        Rounded("Whole milliseconds, deviation 20", 20),
    ];

    public double[] Path(int seed) => Values(Length, seed);

    private static Series Of(string name, int length, Model model, Cut cut) =>
        new(name, length, cut, model.TrueValue(Statistic.Mean)!.Value, (count, seed) => model.Values(count, seed));

    // An AR(1) 0.9 about 100, so that rounding keeps the mean. The narrow one has a value common enough to be taken as an atom.
    private static Series Rounded(string name, double deviation) => new(name, 20_000, Cut.Auto, 100, (length, seed) =>
        Array.ConvertAll(Model.AR1(0.9).Values(length, seed), x => Math.Round(100 + (deviation * Math.Sqrt(0.19) * x))));
}
