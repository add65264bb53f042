using Regen.State;

namespace Regen.Core.Tests.State;

public sealed class PackingTests
{
    private static readonly Dictionary<string, EstimatorOptions> Cases = new()
    {
        ["learned"] = new(),
        ["atom"] = new() { Cut = Cut.At(0), Statistics = [Statistic.Mean, Statistic.Variance] },
        ["percentile"] = new() { Statistics = [Statistic.Parse("p95")], Scope = Scope.All },
        ["time"] = new() { Weight = Weight.Time, Window = Window.OfDuration(TimeSpan.FromHours(1)) },
        ["warm-up"] = new() { Warmup = Warmup.OfCount(70) },
        ["signals"] = new() { Statistics = [Statistic.Mean, Statistic.Parse("errors"), Statistic.Parse("rate")] },
    };

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Pack_ThroughAnIncidentGapsAndRestores_GivesTheSameResults(string name)
    {
        EstimatorOptions options = Cases[name] with { Replicates = 99 };
        RegenerativeEstimator plain = new(options), packed = new(options);
        var random = new Random(name.Length);
        packed.Pack();
        foreach ((int i, double wait) in Model.MM1(0.6).Values(6_000, seed: 1).Index())
        {
            // The clock is set back by two minutes just after the incident begins.
            var time = DateTimeOffset.UnixEpoch.AddSeconds(i < 3_010 ? i : i - 120);
            var observation = new Observation(i is >= 3_000 and < 4_000 ? wait + 500 : wait) { Time = time };
            plain.Add(observation);
            packed.Add(observation);
            if (random.Next(300) == 0)
            {
                plain.DiscardOpenBlock();
                packed.DiscardOpenBlock();
            }

            if (random.Next(200) == 0 || i < 3)
            {
                Assert.Equal(Describe(plain.CopyToPublish()), Describe(packed.CopyToPublish()));
                packed = RegenerativeEstimator.Restore(packed.Save(), options);
                packed.Pack();
            }
        }

        Assert.True(plain.Estimate().Epoch > 1);
        Assert.Equal(plain.RunningStatistics(), packed.RunningStatistics());
    }

    [Theory]
    [InlineData(100, 100)]
    [InlineData(5_000, 0)]
    public void Restore_APackedSeriesWithAnAddedStatistic_ServesItFromTheValuesThatAreLeft(int count, int least)
    {
        var options = new EstimatorOptions { Cut = Cut.At(0) };
        var packed = new RegenerativeEstimator(options);
        packed.Pack();
        packed.Add(Model.MM1(0.6).Values(count, seed: 1));

        var restored = RegenerativeEstimator.Restore(packed.Save(), options with { Statistics = [Statistic.Mean, Statistic.Parse("p95")] });

        Assert.Equal(packed.Estimate().Estimate, restored.Estimate().Estimate);
        Assert.InRange(restored.EstimateAll()[1].Observations, least, 1_000);
        Assert.Equal(least == 0 ? 1 : 0, restored.StartedAfresh.Count);
    }

    [Fact]
    public void PackedLog_AnyRecords_AreReadBackAsTheyWere()
    {
        var random = new Random(1);
        byte[][] records = [.. Enumerable.Range(0, 200).Select(length => random.GetItems<byte>([0, 0, 0, 1, 255], length))];
        var log = default(PackedLog);
        int offset = 0;

        foreach (byte[] record in records)
        {
            log.Add(record);
            Assert.Equal(record, log.Read(ref offset));
        }

        Assert.Equal(log.Length, offset);
    }

    private static string Describe(RegenerativeEstimator estimator) => $"{estimator.TakeRecent()} " + string.Concat(
        estimator.EstimateAll().Select(r => $"{r.Seen} {r.Blocks} {r.Estimate} {r.Lower} {r.Upper} {r.Overall} {r.Latest} {r.Explanation} "
            + string.Join(' ', r.Epochs)));
}
