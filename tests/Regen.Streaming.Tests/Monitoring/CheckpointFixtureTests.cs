using System.Runtime.CompilerServices;
using Microsoft.Extensions.Time.Testing;

namespace Regen.Streaming.Tests.Monitoring;

/// <summary>
/// Checkpoints of each released format must still load, and carry on as if they had never stopped. To write the
/// current version's files, run these tests with REGEN_WRITE_FIXTURES=1. Never rewrite those of a released version.
/// </summary>
public sealed class CheckpointFixtureTests
{
    private const int Saved = 2_600;
    private const int All = 4_000;

    private static readonly Dictionary<string, EstimatorOptions> Cases = new()
    {
        ["atom"] = new() { Cut = Cut.At(0), Statistics = Parse("mean,variance,p95,above:3,gini,per-cycle"), MaxBlocks = 64 },
        ["learned"] = new() { Window = Window.OfDuration(TimeSpan.FromHours(1)), Weight = Weight.Time, MaxBlocks = 64 },
        ["retained"] = new() { Cut = Cut.At(0), Statistics = Parse("mean,correlation:2"), Window = Window.OfCount(500), Replicates = 99 },
    };

    [Theory]
    [InlineData(1, "atom")]
    [InlineData(1, "learned")]
    [InlineData(1, "retained")]
    [InlineData(2, "atom")]
    [InlineData(2, "learned")]
    [InlineData(2, "retained")]
    public void Fixture_Restored_CarriesOnAsIfItHadNeverStopped(int version, string name)
    {
        var options = new MonitorOptions { Estimator = Cases[name], Refresh = Refresh.EveryObservations(1_000), Alerts = [AlertRule.Parse("mean>0.1")], MaxSeries = 3 };
        List<IntervalEstimate> expected = [], actual = [];
        var unbroken = new SeriesSet(options, new FakeTimeProvider(), expected.Add);
        Feed(unbroken, 0, Saved);
        unbroken.Get("queue")!.Unit = "ms";
        expected.Clear();
        byte[] stored = Stored(version, name, unbroken);

        var restored = new SeriesSet(options, new FakeTimeProvider(), actual.Add);
        byte[] position = restored.Restore(stored);
        foreach (SeriesSet set in new[] { unbroken, restored })
        {
            Feed(set, Saved, All);
            set.Complete();
        }

        Assert.Equal([7], position);
        Assert.Equal(All, restored.Refused);
        Assert.Equal(expected.Select(Counts), actual.Select(Counts));

        // The last digits may differ from those of the platform that wrote the file.
        // Format 1 had put even a young series' values in buckets, which are good to 0.5%, where an unbroken run has them exactly.
        Assert.All(expected.Zip(actual), pair =>
        {
            bool wasRounded = version == 1 && pair.First is { Series: "young", Statistic: "gini" or "p95" };
            Assert.Equal(Figures(pair.First), Figures(pair.Second), (a, b) => a == b || Math.Abs((a - b) ?? 1) < (wasRounded ? a / 200 : 1e-5));
        });
    }

    /// <summary>Saved after an outage, while a further change is suspected and a timestamp is in doubt.</summary>
    [Theory]
    [InlineData(2, "epochs")]
    [InlineData(2, "canary")]
    public void FixtureOfAnIncident_Restored_CarriesOnAsIfItHadNeverStopped(int version, string name)
    {
        var options = new MonitorOptions
        {
            Estimator = new()
            {
                Statistics = Parse("mean,variance,p95,above:12"),
                Window = name == "epochs" ? Window.OfDuration(TimeSpan.FromHours(1)) : null,
                Warmup = name == "epochs" ? Warmup.OfCount(100) : Warmup.Auto,
                Scope = Scope.All,
                MaxBlocks = 32,
                Replicates = 99,
            },
            By = name == "canary" ? new("version", "v1") : null,
            Alerts = [AlertRule.Parse("change")],
            Precision = Tolerance.OfShare(1e-6),
            Refresh = Refresh.AtEnd,
        };
        List<IntervalEstimate> expected = [], actual = [];
        SeriesSet unbroken = new(options, new FakeTimeProvider(), expected.Add), restored = new(options, new FakeTimeProvider(), actual.Add);
        FeedIncident(unbroken, 0, Saved);

        restored.Restore(Stored(version, name, unbroken));
        foreach (SeriesSet set in new[] { unbroken, restored })
        {
            FeedIncident(set, Saved, All);
            set.Complete();
        }

        static string Story(IntervalEstimate r) =>
            $"{Counts(r)} {r.Labels["version"]} {r.Warmup} {r.FutureTimestamps} {r.Comparison?.Verdict} {string.Join(',', r.Epochs.Select(e => e.From))}";
        static double?[] Numbers(IntervalEstimate r) => [.. Figures(r), r.Overall, r.Comparison?.Change, .. r.Epochs.Select(e => e.Upper)];
        Assert.Contains(actual, result => result.Epoch == 4);
        Assert.Equal(expected.Select(Story), actual.Select(Story));
        Assert.Equal(expected.SelectMany(Numbers), actual.SelectMany(Numbers), (a, b) => a == b || Math.Abs((a - b) ?? 1) < 1e-5);
    }

    private static void FeedIncident(SeriesSet set, int from, int to)
    {
        ulong state = 1;
        for (int i = 0; i < 2 * to; i++)
        {
            state = (state * 6364136223846793005) + 1442695040888963407;
            (int step, string side) = (i / 2, i % 2 == 0 ? "v1" : "v2");
            double level = side == "v1" ? 10 : step is >= 1_500 and < 2_000 ? 100 : step >= Saved - 40 ? 12 : 10;
            if (step >= from)
            {
                DateTimeOffset time = DateTimeOffset.UnixEpoch.AddSeconds(step == Saved - 1 ? 1e9 : step);
                set.Get($"version={side}", new Dictionary<string, string> { ["version"] = side })!
                    .Add(new Observation(level + ((state >> 44) / 262144.0)) { Time = time });
            }
        }
    }

    private static byte[] Stored(int version, string name, SeriesSet unbroken) =>
        version == State.CheckpointWriter.Version && Environment.GetEnvironmentVariable("REGEN_WRITE_FIXTURES") == "1"
            ? WriteFixture($"v{version}-{name}.regen", unbroken.Save([7]))
            : File.ReadAllBytes(Path.Combine(AppContext.BaseDirectory, "Fixtures", $"v{version}-{name}.regen"));

    /// <summary>A queue, a series with no atom, one too young to have its cut, and one past the cap; all in exact arithmetic.</summary>
    private static void Feed(SeriesSet set, int from, int to)
    {
        (ulong state, double wait, double level) = (1, 0, 0);
        for (int i = 0; i < to; i++)
        {
            state = (state * 6364136223846793005) + 1442695040888963407;
            double noise = (state >> 44) / 1048576.0;
            (wait, level) = (Math.Max(0, wait + (8 * noise) - 5), (level / 2) + noise);
            if (i >= from)
            {
                DateTimeOffset time = DateTimeOffset.UnixEpoch.AddSeconds((2 * i) + (i % 2));
                set.Get("queue")!.Add(new Observation(wait) { Time = time });
                set.Get("level")!.Add(new Observation(level) { Time = time });
                set.Get("young")!.Add(new Observation(i % 20 == 0 ? wait : double.NaN) { Time = time });
                set.Get("refused");
            }
        }
    }

    private static string Counts(IntervalEstimate r) =>
        $"{r.Series} {r.Statistic} {r.Status} {r.Seen} {r.Observations} {r.Blocks} {r.Skipped} {r.Unit} {r.Time:O} {string.Concat(r.Alerts)}";

    private static double?[] Figures(IntervalEstimate r) => [r.Estimate, r.Lower, r.Upper, r.SampleMean];

    private static Statistic[] Parse(string list) => [.. list.Split(',').Select(Statistic.Parse)];

    private static byte[] WriteFixture(string file, byte[] bytes, [CallerFilePath] string source = "")
    {
        DirectoryInfo folder = Directory.CreateDirectory(Path.Combine(Path.GetDirectoryName(source)!, "..", "Fixtures"));
        File.WriteAllBytes(Path.Combine(folder.FullName, file), bytes);
        return bytes;
    }
}
