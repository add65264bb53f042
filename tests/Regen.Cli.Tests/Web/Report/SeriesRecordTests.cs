using Regen.Cli.Web.Report;
using Regen.Models;

namespace Regen.Cli.Tests.Web;

public sealed class SeriesRecordTests
{
    [Fact]
    public void Record_AtAnAtom_HasTheCutsAndLengthsCountedByHand()
    {
        var record = Record([3, 0, 0, 1, double.NaN, 2, 0, 5, 5, 5, 5, 0, 7], new EstimatorOptions { Cut = Cut.At(0) });

        Assert.Equal([2, 3, 6, 11], record.Path.OpeningCuts);
        Assert.Equal([(1, 1), (1, 3), (1, 5)], record.Lengths.Classes);
        Assert.Equal((12, 2), (record.Path.Count, record.Excursions));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(256)]
    [InlineData(257)]
    [InlineData(5000)]
    [InlineData(200_001)]
    public void Record_AnyLength_HasBoundedStretchesThatMatchTheValues(int count)
    {
        var values = Model.MM1(0.8).Values(count, seed: count);

        var path = Record(values, new EstimatorOptions()).Path;

        var expected = values.Chunk((int)path.StretchLength).ToList();
        Assert.InRange(path.Stretches.Count, Math.Min(count, PathTrace.MaxStretches / 2), PathTrace.MaxStretches);
        Assert.Equal(
            expected.Select(chunk => (chunk.LongLength, chunk.Min(), chunk.Max())), path.Stretches.Select(s => (s.Count, s.Least, s.Most)));
        Assert.All(expected.Zip(path.Stretches), pair => Assert.Equal(pair.First.Sum(), pair.Second.Sum, 1e-6));
        Assert.Equal(values.Take(PathTrace.MaxOpening), path.Opening);
        if (count > 1)
        {
            Assert.Equal(expected.Select(chunk => chunk.LongCount(value => value == 0)), path.Stretches.Select(s => s.Cuts));
        }
    }

    [Theory]
    [InlineData(500)]
    [InlineData(10_000)]
    public void Record_AtAPseudoAtom_AgreesWithAPlainEstimator(int count)
    {
        var values = Model.AR1(0.8).Values(count, seed: 1);

        var record = Record(values, new EstimatorOptions());

        var (set, last) = (record.Estimator.Diagnostics(), record.Growth[0][^1]);
        var then = Plain(values[..(int)last.Seen]);
        Assert.Equal((then.Estimate, then.Lower, then.Upper), (last.Estimate, last.Lower, last.Upper));
        Assert.Equal(Plain(values).Blocks, record.Lengths.Blocks);
        Assert.All(record.Path.OpeningCuts, cut => Assert.InRange(values[cut - 1], set.Lower, set.Upper));
    }

    [Fact]
    public void Record_AfterANewEpoch_CountsOnlyItsBlocksAndPlacesItsCuts()
    {
        double[] values = [.. Model.MM1(0.5).Values(4096, seed: 1), .. Model.MM1(0.5).Values(12_288, seed: 2).Select(wait => wait + 100)];

        var record = Record(values, new EstimatorOptions());

        var result = record.Estimator.Estimate();
        Assert.Equal((2, result.Blocks), (result.Epoch, record.Lengths.Blocks));
        Assert.Equal(
            values.Chunk(64).TakeLast(100).Select(chunk => chunk.LongCount(value => value == 100)),
            record.Path.Stretches.TakeLast(100).Select(s => s.Cuts));
    }

    private static IntervalEstimate Plain(double[] values)
    {
        var estimator = new RegenerativeEstimator(new EstimatorOptions(), "x");
        estimator.Add(values);
        return estimator.Estimate();
    }

    private static SeriesRecord Record(double[] values, EstimatorOptions options)
    {
        var record = new SeriesRecord(options, "x");
        Array.ForEach(values, value => record.Add(new Observation(value)));
        record.Complete();
        return record;
    }
}
