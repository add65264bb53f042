using Regen.Cuts;

namespace Regen.Tests.Cuts;

public sealed class SortedPathTests
{
    [Fact]
    public void Constructor_AnyFiniteValues_OrdersThemAsAStableSortDoes()
    {
        var random = new Random(1);
        double[] special = [0, -0.0, double.Epsilon, -double.Epsilon, double.MaxValue, double.MinValue, 1e15, 1e15 + 1, -1];
        for (int run = 0; run < 200; run++)
        {
            double[] path = [.. Enumerable.Range(0, random.Next(300)).Select(_ =>
                random.Next(3) == 0 ? special[random.Next(special.Length)] : Math.ScaleB(random.NextDouble() - 0.5, random.Next(-60, 60)))];
            var sorted = new SortedPath(path);
            Assert.Equal(Enumerable.Range(0, path.Length).OrderBy(position => path[position]), sorted.Positions);
            Assert.Equal(path.Order(), sorted.Values);
        }
    }
}
