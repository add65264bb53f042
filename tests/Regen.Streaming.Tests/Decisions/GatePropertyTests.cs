using Microsoft.Extensions.Time.Testing;

namespace Regen.Streaming.Tests.Decisions;

/// <summary>Random canaries, each judged before and after something bad is added to the candidate.</summary>
public sealed class GatePropertyTests
{
    private const int Cases = 40;

    private static readonly DateTimeOffset Start = new(2026, 3, 14, 0, 0, 0, TimeSpan.Zero);
    private static readonly RowKey Baseline = new("") { By = "v1" }, Candidate = new("") { By = "v2" };

    public enum Trouble
    {
        MissingValues,
        RowsWithNoKey,
        Failures,
    }

    [Theory]
    [InlineData(Trouble.MissingValues)]
    [InlineData(Trouble.RowsWithNoKey)]
    [InlineData(Trouble.Failures)]
    public void AddingTrouble_NeverMakesAVerdictBetter(Trouble trouble)
    {
        var madeWorse = 0;
        for (int seed = 1; seed <= Cases; seed++)
        {
            var random = new Random(seed);
            MonitorOptions options = RandomOptions(random, hasErrors: trouble == Trouble.Failures);
            Row[] rows = RandomCanary(random, seed);

            ComparisonVerdict before = Verdict(options, rows), after = Verdict(options, With(trouble, rows, random));

            Assert.True(after >= before, $"Seed {seed}: {before} became {after}.");
            madeWorse += after > before ? 1 : 0;
        }

        Assert.InRange(madeWorse, Cases / 10, Cases);
    }

    // A gap takes values away, so the order of verdicts cannot be kept: what is left is another sample, and a smaller one.
    [Fact]
    public void AGapPastTheLimit_IsNeverAcceptable_InAFinishedRun_OrWhileItLasts()
    {
        for (int seed = 1; seed <= Cases; seed++)
        {
            var random = new Random(seed);
            MonitorOptions options = RandomOptions(random, hasErrors: false);
            Row[] rows = RandomCanary(random, seed);
            int start = random.Next(100, rows.Length * 9 / 10);
            int end = options.Refresh == Refresh.AtEnd ? random.Next(start + (rows.Length * 6 / 100), rows.Length) : rows.Length;

            ComparisonVerdict verdict = Verdict(options, rows.Where((row, at) => row.Key == Baseline || at < start || at >= end));

            Assert.True(verdict >= ComparisonVerdict.Unsure, $"Seed {seed}: {verdict}.");
        }
    }

    [Fact]
    public void TheMissingShare_DoesNotDependOnBatches_OrOnARestart()
    {
        var random = new Random(1);
        MonitorOptions options = RandomOptions(random, hasErrors: false) with { Refresh = Refresh.EveryObservations(500) };
        Row[] rows = [.. RandomCanary(random, 1).Select(row => random.Next(10) == 0 ? row with { Key = null } : row)];

        double[] shares = [.. Results(options, rows, batchSize: 4096).Select(result => result.MissingShare)];

        Assert.Equal(shares, Results(options, rows, batchSize: 7).Select(result => result.MissingShare));
        Assert.Equal(shares[^1], Results(options, rows, batchSize: 1000, restarts: true)[^1].MissingShare);
        Assert.InRange(shares[^1], 0.08, 0.12);
    }

    [Theory]
    [InlineData(0, 0, RequirementOutcome.Pass, null)]
    [InlineData(0, 1000, RequirementOutcome.Pass, null)]
    [InlineData(1980, 2000, RequirementOutcome.Pass, null)]
    [InlineData(1000, 2000, RequirementOutcome.Undecided, "ended at 2026-03-14 00:16:39Z")]
    [InlineData(600, 1400, RequirementOutcome.Undecided, "lacks 40% of its rows")]
    public void ASeriesWithASteadyPace_KnowsThePointsThatItLacks(int gapStart, int gapEnd, RequirementOutcome outcome, string explanation)
    {
        var results = new List<IntervalEstimate>();
        var options = new MonitorOptions { Refresh = Refresh.AtEnd, Requirements = [Requirement.Parse("mean<2")] };
        var set = new SeriesSet(options, new FakeTimeProvider(), results.Add);
        var (batch, random) = (new MeasurementBatch(keys: false, times: true, states: false), new Random(1));
        foreach (int second in Enumerable.Range(0, 2000).Where(second => second < gapStart || second >= gapEnd))
        {
            batch.Add(random.NextDouble(), key: null, Start.AddSeconds(second).UtcTicks, state: 0);
        }

        set.Ingest.LongestPause = TimeSpan.FromSeconds(5);
        set.Ingest.Add(batch);
        set.Ingest.EndRange(Start.AddSeconds(1999));
        set.Complete();

        Assert.Equal(outcome, Assert.Single(Assert.Single(results).Requirements).Outcome);
        Assert.Contains(explanation ?? "", results[0].Explanation ?? "");
    }

    private static MonitorOptions RandomOptions(Random random, bool hasErrors) => new()
    {
        By = new("version", "v1"),
        Refresh = random.Next(2) == 0 ? Refresh.AtEnd : Refresh.Every(TimeSpan.FromHours(1)),
        Comparison = new() { Threshold = Tolerance.OfShare(hasErrors ? 1 : 0.1) },
        Estimator = new()
        {
            Statistics =
                [random.Next(3) == 0 ? Statistic.Percentile(90) : Statistic.Mean, .. hasErrors ? [Statistic.Errors] : (Statistic[])[]],
            Scope = random.Next(2) == 0 ? Scope.All : Scope.Current,
        },
    };

    private static Row[] RandomCanary(Random random, int seed) =>
    [
        .. CanaryTests.Requests(random.Next(4000, 8000), factor: 0.8 + (0.5 * random.NextDouble()), seed, swing: 0, share: 0.4)
            .Select(request => new Row(request.Side == "v1" ? Baseline : Candidate, request.Value, IsError: random.Next(20) == 0)),
    ];

    /// <summary>The rows with trouble in one stretch of them: a short or long one, anywhere.</summary>
    private static IEnumerable<Row> With(Trouble trouble, Row[] rows, Random random)
    {
        (int start, int length, double share) = (random.Next(rows.Length), random.Next(rows.Length), random.NextDouble());
        foreach ((int at, Row row) in rows.Index())
        {
            bool isInTrouble = row.Key == Candidate && at >= start && at < start + length;
            yield return row;
            if (isInTrouble && random.NextDouble() < share)
            {
                // A failure is quick, which flatters the latency.
                yield return trouble == Trouble.Failures ? new(Candidate, 1, IsError: true)
                    : new(trouble == Trouble.MissingValues ? Candidate : null, double.NaN, IsError: false);
            }
        }
    }

    private static ComparisonVerdict Verdict(MonitorOptions options, IEnumerable<Row> rows) =>
        Comparison.Gravest(Results(options, rows, batchSize: 4096).Select(result => result.Comparison).OfType<Comparison>());

    private static List<IntervalEstimate> Results(MonitorOptions options, IEnumerable<Row> rows, int batchSize, bool restarts = false)
    {
        var results = new List<IntervalEstimate>();
        var set = new SeriesSet(options, new FakeTimeProvider(), results.Add);
        var batch = new MeasurementBatch(keys: true, times: false, states: false, outcomes: true);
        foreach (Row[] chunk in rows.Chunk(batchSize))
        {
            batch.Clear();
            foreach (Row row in chunk)
            {
                batch.AddStrays(row.Key is null ? 1 : 0);
                if (row.Key is not null)
                {
                    batch.Add(row.Value, row.Key, ticks: 0, state: 0, outcome: row.IsError ? RowOutcome.Error : RowOutcome.Success);
                }
            }

            set.Ingest.Add(batch);
            if (restarts)
            {
                byte[] saved = set.Save([]);
                (set = new SeriesSet(options, new FakeTimeProvider(), results.Add)).Restore(saved);
            }
        }

        set.Complete();
        return results;
    }

    private sealed record Row(RowKey Key, double Value, bool IsError);
}
