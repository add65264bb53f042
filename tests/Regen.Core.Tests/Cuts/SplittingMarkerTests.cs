using MathNet.Numerics.Distributions;

namespace Regen.Tests.Cuts;

public class SplittingMarkerTests
{
    [Fact]
    public void Splitting_CertainAtAnAtom_GivesItsBlocks()
    {
        double[] path = [.. Waits(5000), 1];

        Assert.Equal(
            Fed(path, AtZero).Estimate() with { Cut = "splitting" },
            Fed(path, new() { Cut = Cut.Splitting<double>((x, _) => x == 0 ? 1 : 0) }).Estimate());
    }

    [Fact]
    public void Splitting_OfAKnownChain_RegeneratesAtItsRateAndGivesItsVariance()
    {
        // X′ = X/2 + ε. From |x| ≤ 1 the least density at y is that from the far end, and it has mass 2Φ(−1/2).
        const int Count = 200_000;
        var cut = Cut.Splitting<double>((x, y) => Math.Abs(x) <= 1 ? Normal.PDF(0, 1, Math.Abs(y) + 0.5) / Normal.PDF(x / 2, 1, y) : 0);
        double rate = 2 * Normal.CDF(0, 1, -0.5) * ((2 * Normal.CDF(0, Math.Sqrt(4.0 / 3), 1)) - 1);

        var result = Fed(Model.AR1(0.5).Values(Count, 1), new() { Cut = cut }).Estimate();

        Assert.Equal(rate * Count, result.Blocks, 5 * Math.Sqrt(Count * rate));
        Close(4, result.AsymptoticVariance, 0.06);
    }

    [Fact]
    public void Splitting_OfOrderP_SeesTheHistoryOldestFirst()
    {
        List<string> steps = [];
        var cut = Cut.Splitting<char>(2, (past, next) =>
        {
            steps.Add($"{string.Concat(past)}>{next}");
            return 0;
        });

        Fed("abcd".Select(letter => new Observation(0) { Item = letter }), new() { Cut = cut });

        Assert.Equal(["ab>c", "bc>d"], steps);
    }

    [Theory]
    [InlineData(1.5)]
    [InlineData(double.NaN)]
    public void Splitting_BadProbability_Throws(double probability) =>
        Assert.Contains(
            "from 0 to 1",
            Assert.Throws<InvalidOperationException>(
                () => Fed([1.0, 2], new() { Cut = Cut.Splitting<double>((_, _) => probability) })).Message);
}
