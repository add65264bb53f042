namespace Regen.Tests.Tracks;

public class MeanTrackTests
{
    /// <summary>Large values come in pairs that cancel, so the exact mean is that of the small whole numbers.</summary>
    [Fact]
    public void Overall_OfValuesThatCancel_IsWithinTheStatedBound()
    {
        foreach (int seed in Enumerable.Range(1, 200))
        {
            var random = new Random(seed);
            double scale = Math.Pow(10, random.Next(100));
            double[] small = [.. Enumerable.Range(0, random.Next(2, 3000)).Select(_ => (double)random.Next(10))];
            double[] large = [.. Enumerable.Range(0, random.Next(1, 300)).Select(_ => scale * random.NextDouble())];
            double[] path = [.. small, .. large, .. large.Select(x => -x)];
            random.Shuffle(path);
            var options = (seed % 2 == 0 ? AtZero : new()) with { Window = seed % 3 == 0 ? Window.OfCount(5000) : null };

            double bound = path.Length * Math.ScaleB(path.Max() - path.Min(), -52);
            Assert.Equal(small.Sum() / path.Length, Fed(path, options).Estimate().Overall.Value, bound);
        }
    }
}
