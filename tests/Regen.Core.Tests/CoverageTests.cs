namespace Regen.Tests;

/// <summary>A short form of the studies under benchmarks/. The expected rate is the nominal one.</summary>
public class CoverageTests
{
    private const int Runs = 500;

    [Theory]
    [InlineData(0.5, 1000)]
    [InlineData(0.8, 10_000)]
    public void Mean_OfAQueue(double load, int count) =>
        RateIs(0.95, Runs, seed => Fed(Waits(count, seed, load), AtZero).Estimate().Holds(load / (1 - load)));

    [Fact]
    public void Mean_AtAnotherLevel() =>
        RateIs(0.8, Runs, seed => Fed(Waits(10_000, seed, 0.5), AtZero with { Level = 0.8 }).Estimate().Holds(1));

    [Fact]
    public void Mean_AtAFalseAtom() => RateIs(0.95, Runs, seed => Fed(Model.Bursty().Values(20_000, seed), AtZero).Estimate().Holds(1.274));

    [Theory]
    [InlineData(200)]
    [InlineData(5000)]
    public void Mean_AtAPseudoAtom(int count) => RateIs(0.95, Runs, seed => Fed(Model.AR1(0.8).Values(count, seed)).Estimate().Holds(0));

    [Fact]
    public void Mean_InAWindow() =>
        RateIs(0.95, Runs, seed => Fed(Waits(7000, seed, 0.5), AtZero with { Window = Window.OfCount(2000) }).Estimate().Holds(1));

    [Fact]
    public void OtherStatistics_OfAQueue()
    {
        var (queue, statistics) = (Model.MM1(0.6), Stats("p50,p95,above:3,variance,gini,wilcoxon"));
        var runs = Enumerable.Range(1, 300)
            .Select(seed => Fed(queue.Values(10_000, seed), AtZero with { Statistics = statistics }).EstimateAll()).ToList();

        Assert.All(statistics, (statistic, i) => RateIs(0.95, runs.Count, run => runs[run - 1][i].Holds(queue.TrueValue(statistic))));
    }

    [Fact]
    public void PerCycle_OfARandomWalk()
    {
        var results = Enumerable.Range(1, 400)
            .Select(
                seed =>
                    Fed(Model.RandomWalk().Observations(seed).Take(10_000), AtZero with { Statistics = [Statistic.PerCycle] }).Estimate())
            .Where(result => result.Lower is not null).ToList();

        RateIs(0.95, results.Count, run => results[run - 1].Holds(Math.PI * Math.PI / 3));
    }

    [Fact]
    public void Drifting_FlagsALoadChangeAndRarelyASteadyQueue()
    {
        int Flagged(double laterLoad) => Enumerable.Range(1, 200).Count(seed =>
            Fed([.. Waits(10_000, seed, 0.5), .. Waits(10_000, -seed, laterLoad)], AtZero with { Scope = Scope.All })
                .Estimate().Status == Status.Drifting);

        // At rates of 1% and 99%, 200 runs stay within these counts but one time in a thousand.
        Assert.InRange(Flagged(0.5), 0, 7);
        Assert.InRange(Flagged(0.7), 193, 200);
    }
}
