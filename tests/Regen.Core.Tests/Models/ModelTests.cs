using MathNet.Numerics.Statistics;

namespace Regen.Tests.Models;

public class ModelTests
{
    private static readonly Model[] All =
    [
        Model.MM1(0.5, 2), Model.MM1Sojourn(0.5), Model.MG1(0.5, 0), Model.MG1(0.4, 1.5), Model.Bursty(), Model.Storage(),
        Model.AR1(), Model.AR2(), Model.ArArch(0.6, 0.1), Model.ExpAR(),
    ];

    public static TheoryData<int> Numbers => [.. Enumerable.Range(0, All.Length)];

    [Theory]
    [MemberData(nameof(Numbers))]
    public void TrueValues_AreWhatIndependentRunsAverageTo(int number)
    {
        const int Runs = 30;
        var model = All[number];
        double[][] paths = [.. Enumerable.Range(1, Runs).Select(seed => model.Values(20_000, seed))];
        static double OverPairs(double[] x, Func<double, double, double> kernel) => x.Zip(x[(x.Length / 2)..], kernel).Average();
        Dictionary<string, Func<double[], double>> plain = new()
        {
            ["mean"] = x => x.Average(),
            ["variance"] = x => x.Variance(),
            ["p90"] = x => x.Percentile(90),
            ["above:0"] = x => x.Average(v => v > 0 ? 1 : 0),
            ["above:1"] = x => x.Average(v => v > 1 ? 1 : 0),
            ["gini"] = x => OverPairs(x, (a, b) => Math.Abs(a - b)),
            ["wilcoxon"] = x => OverPairs(x, (a, b) => a + b > 0 ? 1 : -1),
            ["correlation:1"] = x => OverPairs(x, (a, b) => Math.Abs(a - b) <= 1 ? 1 : 0),
            ["per-cycle"] = x => x.Sum() / x.Count(v => v == 0),
        };

        Assert.NotNull(model.TrueValue(Statistic.Mean));
        Assert.All(plain.Where(entry => model.TrueValue(Statistic.Parse(entry.Key)) is not null), entry =>
        {
            var (mean, deviation) = paths.Select(entry.Value).MeanStandardDeviation();
            Assert.Equal(model.TrueValue(Statistic.Parse(entry.Key)).Value, mean, 4.5 * deviation / Math.Sqrt(Runs));
        });
    }

    [Fact]
    public void Values_DependOnlyOnTheSeed() => Assert.All(All, model =>
    {
        Assert.Equal(model.Values(50, 7), model.Observations(7).Take(50).Select(observation => observation.Value));
        Assert.NotEqual(model.Values(50, 7), model.Values(50, 8));
    });

    [Fact]
    public void ChangedTo_AnOverload_BuildsABacklogThatTheQueueThenWorksOff()
    {
        double[] waits = Model.MM1(0.5).ChangedTo(Model.MM1(2), after: 100, length: 10_000).Values(30_000, 1);

        // A customer adds 1 - 1/2 to the backlog, with variance 1 + 1/4; and afterwards takes 2 - 1 from it, with variance 1 + 4.
        Assert.Equal(Model.MM1(0.5).Values(101, 1), waits[..101]);
        Assert.Equal(5000, waits[10_100], 4 * Math.Sqrt(10_000 * 1.25));
        Assert.Equal(2000, waits[10_100] - waits[12_100], 4 * Math.Sqrt(2000 * 5));
        Assert.Contains(0, waits[20_000..]);
    }

    [Fact]
    public void Scaled_MultipliesJustItsStretchAndTheTrueValuesOfTheWhole()
    {
        Model model = Model.MM1Sojourn(0.5);

        Assert.Equal(model.Values(10, 1).Select((value, i) => i is 3 or 4 ? 17 * value : value), model.Scaled(17, 3, 2).Values(10, 1));
        Assert.Null(model.Scaled(17, after: 3).TrueValue(Statistic.Mean));

        // Sojourns are exponential with mean 2, so these are with mean 6.
        Assert.Equal((6, 36), (model.Scaled(3).TrueValue(Statistic.Mean), model.Scaled(3).TrueValue(Statistic.Variance)));
        Assert.Equal(Math.Exp(-2), model.Scaled(3).TrueValue(Statistic.Above(12)).Value, 1e-12);
    }

    [Fact]
    public void MM1_Overloaded_HasNoTrueMean() => Assert.Null(Model.MM1(1.2).TrueValue(Statistic.Mean));

    [Fact]
    public void Parameters_OutOfRange_Throw() => Assert.All<Func<Model>>(
        [() => Model.MM1(double.NaN), () => Model.MG1(1), () => Model.AR1(1), () => Model.AR2(0.8, 0.3), () => Model.ArArch(0.9, 0.5)],
        make => Assert.Throws<ArgumentOutOfRangeException>(make));
}
