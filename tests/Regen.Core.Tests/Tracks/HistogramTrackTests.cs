namespace Regen.Tests.Tracks;

public class HistogramTrackTests
{
    private static readonly EstimatorOptions Percentiles = AtZero with { Statistics = Stats("p0.5,p7,p25,p50,p90,p99,p99.9") };

    [Fact]
    public void Percentile_OfAnyValues_IsWithinHalfAPercent()
    {
        foreach (int seed in Enumerable.Range(0, 60))
        {
            var random = new Random(seed);
            double Draw() => (seed % 5) switch
            {
                0 => Math.Pow(10, (12 * random.NextDouble()) - 6) * (random.Next(3) - 1),
                1 => 1 + (0.02 * Math.Pow(random.NextDouble(), 8)),
                2 => random.Next(500, 700),
                3 => -random.Next(1, 100_000),
                _ => 1e9 + random.NextDouble(),
            };
            Observation[] path = [.. Enumerable.Range(0, random.Next(30, 5000)).Select(i => new Observation(Draw()) { State = i % 3 })];
            double[] sorted = [.. BlocksOf(path, o => o.State == 0).SelectMany(block => block).Select(o => o.Value).Order()];

            Assert.All(Fed(path, Percentiles).EstimateAll(), result =>
            {
                decimal share = decimal.Parse(result.Statistic[1..], System.Globalization.CultureInfo.InvariantCulture) / 100;
                double exact = sorted[(int)Math.Ceiling(share * sorted.Length) - 1];
                Close(exact, result.Estimate, 0.005);
                Assert.True(result.Lower is null || (result.Holds(exact) && result.Holds(result.Estimate)), $"Seed {seed}: {result}");
            });
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(977)]
    public void Percentile_OfWholeNumbers_IsWhole(double scale) =>
        Assert.All(
            Fed(Waits(50_000).Select(x => Math.Ceiling(x * scale)), Percentiles).EstimateAll(),
            r => Assert.All([r.Estimate, r.Lower, r.Upper], x => Assert.Equal(Math.Round(x.Value), x)));

    [Fact]
    public void Percentile_InsideTheAtom_IsExactlyIt()
    {
        var result = Fed(Waits(20_000, load: 0.3), AtZero with { Statistics = Stats("p50") }).Estimate();

        Assert.Equal((Status.Ok, 0.0, 0.0, 0.0), (result.Status, result.Estimate, result.Lower, result.Upper));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void Percentile_WithFewBlocksBeyond_IsImpreciseAndWide(int sign)
    {
        double[] path = [.. Waits(2000, load: 0.5).Select(x => sign * x)], sorted = [.. InBlocks(path).Select(Math.Abs).Order()];

        var result = Fed(path, AtZero with { Statistics = [Statistic.Percentile(sign > 0 ? 99.9 : 0.1)] }).Estimate();

        Assert.Equal((Status.Imprecise, sorted[^1]), (result.Status, sign > 0 ? result.Upper : -result.Lower));
        Assert.True((sign > 0 ? result.Lower : -result.Upper) <= BlocksOf(path).Select(block => block.Max(Math.Abs))
            .OrderDescending().ElementAt(9));
        Assert.Null(result.StandardError);
    }

    [Fact]
    public void Above_IsTheMeanOfTheIndicator()
    {
        double[] path = Waits(9000);
        var indicator = Fed(path.Select(x => new Observation(x > 5 ? 1 : 0) { State = x }), AtZero with { Changes = false }).Estimate();

        var result = Fed(path, AtZero with { Statistics = Stats("above:5") }).Estimate();

        Close(InBlocks(path).Count(x => x > 5) / (double)InBlocks(path).Length, result.Estimate);
        Close(indicator.Upper.Value, result.Upper);
    }

    [Fact]
    public void Percentile_OfFewTiedValues_IsImprecise() =>
        Assert.Equal(
            Status.Imprecise,
            Fed(Model.AR1(0).Values(200, 1).Select(x => Math.Sign(Math.Round(x)) + 1.0), AtZero with { Statistics = Stats("p99.9") })
                .Estimate().Status);

    [Theory]
    [InlineData(1000, 300, false)]
    [InlineData(1000, 20_000, false)]
    [InlineData(1000, 200_000, true)]
    [InlineData(-1024, 20_000, true)]
    [InlineData(30, 20_000, false)]
    [InlineData(1e9, 20_000, true)]
    public void Percentile_OfANarrowSeries_IsAsPreciseAsAboutZero(double level, int count, bool hasSpikes)
    {
        var options = AtZero with { Statistics = Stats("p5,p50,p95"), Changes = false };
        foreach (int seed in Enumerable.Range(1, 5))
        {
            var random = new Random(seed);
            double Spike(int i) => hasSpikes && i % 50 == 0 ? 1000 * random.NextDouble() : 0;
            double[] path = [.. Model.AR1(0.8).Values(count, seed).Select((x, i) => (0.6 * x) + Spike(i))];
            IReadOnlyList<IntervalEstimate> About(double offset) =>
                Fed(path.Select((x, i) => new Observation(x + offset) { State = i % 10 }), options).EstimateAll();

            Assert.All(About(0).Zip(About(level)), pair =>
            {
                double width = (pair.First.Upper - pair.First.Lower).Value;
                Assert.Equal(pair.First.Status, pair.Second.Status);
                Close(width, pair.Second.Upper - pair.Second.Lower, 0.2);
                Assert.Equal(pair.First.Estimate.Value, pair.Second.Estimate.Value - level, width / 5);
            });
        }
    }

    [Fact]
    public void Median_IsP50UnderItsOwnName()
    {
        IntervalEstimate Of(string name) => Fed(Waits(3000), AtZero with { Statistics = Stats(name) }).Estimate();

        Assert.Equal(Of("p50") with { Statistic = "median" }, Of("median"));
    }

    [Fact]
    public void Percentile_OfValuesInOneBucket_IsThatBucket()
    {
        double[] later = [.. Model.AR1(0.5).Values(5000, 1).Select(x => 1e9 + x)];
        var path = Waits(1000).Concat(later).Select((x, i) => new Observation(x) { State = i % 5 });

        var result = Fed(path, AtZero with { Statistics = Stats("p99"), Window = Window.OfCount(4000), Changes = false }).Estimate();

        Assert.Equal((Status.Imprecise, later.Min(), later.Max()), (result.Status, result.Lower, result.Upper));
        Assert.Contains("baseline", result.Explanation);
    }

    [Fact]
    public void Gini_WhenItsBucketsAreTooCoarse_SaysSoAndStillHoldsTheTruth()
    {
        var path = Model.AR1(0.5).Values(20_000, 1).Select((x, i) => new Observation(x + (i < 5000 ? 0 : 5000)) { State = i % 5 });

        var result = Fed(path, AtZero with { Statistics = [Statistic.Gini], Window = Window.OfCount(5000), Changes = false }).Estimate();

        Assert.Equal((Status.Imprecise, true), (result.Status, result.Holds(Model.AR1(0.5).TrueValue(Statistic.Gini))));
    }
}
