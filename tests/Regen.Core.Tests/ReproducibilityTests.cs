using System.Diagnostics;
using System.Numerics;
using System.Security.Cryptography;
using System.Text;

namespace Regen.Tests;

public class ReproducibilityTests
{
    public static TheoryData<int> Hundreds => [0, 100, 200];

    [Theory]
    [MemberData(nameof(Hundreds))]
    public void Estimate_AnyChunksLooksAndRestarts_IsTheSame(int firstSeed)
    {
        foreach (int seed in Enumerable.Range(firstSeed, 100))
        {
            var (scenario, random) = (Scenario.Of(seed), new Random(seed));
            var estimator = new RegenerativeEstimator(scenario.Options, "series");
            for (int from = 0, to; from < scenario.Observations.Length; from = to)
            {
                to = Math.Min(scenario.Observations.Length, from + 1 + random.Next(random.Next(2) == 0 ? 10 : 1500));
                scenario.Feed(estimator, from, to, singly: random.Next(3) == 0);
                switch (random.Next(8))
                {
                    case 0: estimator.EstimateAll(); break;
                    case 1: estimator = RegenerativeEstimator.Restore(estimator.Save(), scenario.Options); break;
                    case 2: estimator = estimator.Copy(); break;
                }
            }

            Assert.True(scenario.InOneGo().SequenceEqual(estimator.EstimateAll()), $"Seed {seed}: {scenario.Options}");
        }
    }

    [Fact]
    public void Blocks_Replayed_GiveTheSameEstimates()
    {
        foreach (var scenario in Enumerable.Range(0, 150).Select(Scenario.Of).Where(s => s.Options.Cut.Learning is not { Splittings: > 1 }))
        {
            var replay = new RegenerativeEstimator(scenario.Options with { Cut = Cut.Marked }, "series");
            var splitter = new BlockSplitter(scenario.Options, "series", block =>
            {
                replay.Add(block, 0, block.Count / 2);
                replay.Add(block, block.Count / 2, block.Count - (block.Count / 2));
            });
            Array.ForEach(scenario.Observations, observation => splitter.Add(observation));
            splitter.Complete();

            var direct = (scenario with { Gaps = [] }).InOneGo();

            // Blocks say how many rows were skipped, but not where, so a window's share of them is only estimated.
            var replayed = replay.EstimateAll().Zip(direct, (result, model) => result with { MissingShare = model.MissingShare });
            Assert.True(direct[0].Seen == 0 || direct.SequenceEqual(replayed), $"{scenario.Options}\n{direct[0]}\n{replay.Estimate()}");
        }
    }

    [Fact]
    public void Blocks_OfALearnedCut_AreRefusedForPerCycle()
    {
        var replay = new RegenerativeEstimator(new() { Cut = Cut.Marked, Statistics = [Statistic.PerCycle] });
        var splitter = new BlockSplitter(new(), "", block => replay.Add(block, 0, block.Count));
        Array.ForEach(Waits(100), splitter.Add);

        Assert.Contains("learned", Assert.Throws<InvalidOperationException>(splitter.Complete).Message);
    }

    [Fact]
    public void Estimate_OtherSeedOrSeries_DrawsDifferently()
    {
        double[] waits = Waits(5000);
        var named = new RegenerativeEstimator(AtZero, "other");
        named.Add(waits);

        IntervalEstimate[] results = [Fed(waits, AtZero).Estimate(), Fed(waits, AtZero with { Seed = 1 }).Estimate(), named.Estimate()];

        Assert.Single(results.DistinctBy(result => result.Estimate));
        Assert.Equal(3, results.DistinctBy(result => result.Upper).Count());
    }

    [Fact]
    public void Estimate_WithOtherStatisticsBeside_IsTheSame()
    {
        var together = Fed(Waits(20_000), AtZero with { Statistics = Stats("p99,variance,mean,gini,above:3") });

        Assert.All(
            together.Options.Statistics,
            one => Assert.Equal(Fed(Waits(20_000), AtZero with { Statistics = [one] }).Estimate(), together.Estimate(one)));
    }

    /// <summary>Runs itself again in processes that are denied some or all vector instructions.</summary>
    [Fact]
    public async Task Estimate_WithoutHardwareIntrinsics_IsTheSame()
    {
        var results = Enumerable.Range(0, 40).SelectMany(seed => Scenario.Of(seed).InOneGo()).Append(Fed(Waits(50_000)).Estimate());
        string digest = Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(string.Concat(
            results.Select(r => $"{r.Estimate:R} {r.Lower:R} {r.Upper:R} {r.AsymptoticVariance:R} {r.SampleMean:R} {r.Blocks};")))));
        if (Environment.GetEnvironmentVariable("REGEN_TEST_DIGEST") is { } expected)
        {
            Assert.Equal(expected, digest);
            Assert.False(Vector.IsHardwareAccelerated && Environment.GetEnvironmentVariable("DOTNET_EnableHWIntrinsic") == "0");
            return;
        }

        foreach (string feature in new[] { "DOTNET_EnableHWIntrinsic", "DOTNET_EnableAVX2", "DOTNET_EnableAVX512" })
        {
            string[] arguments =
                [GetType().Assembly.Location, "-method", $"{GetType().FullName}.{nameof(Estimate_WithoutHardwareIntrinsics_IsTheSame)}"];
            var start = new ProcessStartInfo(Environment.GetEnvironmentVariable("DOTNET_HOST_PATH")
                ?? "dotnet", arguments)
            { RedirectStandardOutput = true };
            (start.Environment[feature], start.Environment["REGEN_TEST_DIGEST"]) = ("0", digest);
            using var process = Process.Start(start);
            string output = await process.StandardOutput.ReadToEndAsync(TestContext.Current.CancellationToken);
            await process.WaitForExitAsync(TestContext.Current.CancellationToken);

            Assert.True(process.ExitCode == 0 && output.Contains("Total: 1,"), $"{feature}=0: {output}");
        }
    }
}
