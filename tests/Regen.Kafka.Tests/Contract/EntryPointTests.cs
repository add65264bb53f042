using System.Reactive.Linq;
using System.Text.Json;
using Regen.Models;
using Regen.Streaming;

namespace Regen.Kafka.Tests.Contract;

/// <summary>
/// What every entry point promises: the same options give the same numbers, and an option that it cannot honour is refused by
/// name. The suite is in this project because only this one can reach them all.
/// </summary>
public class EntryPointTests
{
    private const int Length = 2000;

    private static readonly DateTimeOffset Start = new(2024, 3, 14, 9, 0, 0, TimeSpan.Zero);
    private static readonly MonitorOptions Plain = new() { Refresh = Refresh.AtEnd, Estimator = new() { Replicates = 99 } };
    private static readonly string[] PlainFlags = ["--replicates", "99", "--scope", "current"];

    private static readonly Dictionary<string, (EstimatorOptions Estimator, string[] Flags)> Estimations = new()
    {
        ["a learned cut"] = (Plain.Estimator, []),
        ["percentiles at an atom"] = (
            Plain.Estimator with { Cut = Cut.At(0), Statistics = [Statistic.Mean, Statistic.Percentile(95)], Level = 0.9 },
            ["--atom", "0", "--stat", "mean,p95", "--level", "0.9"]),
        ["a window of time"] = (
            Plain.Estimator with { Window = Window.OfDuration(TimeSpan.FromMinutes(15)), Weight = Weight.Time },
            ["--window", "15m", "--weight", "time"]),
    };

    public static TheoryData<EntryPoint> All => [.. Enum.GetValues<EntryPoint>()];

    public static MatrixTheoryData<EntryPoint, string> AllWithEachEstimation => new(Enum.GetValues<EntryPoint>(), Estimations.Keys);

    [Theory]
    [MemberData(nameof(AllWithEachEstimation))]
    public async Task CountedResults_AreThoseOfABareEstimator(EntryPoint entry, string estimation)
    {
        var (estimator, flags) = Estimations[estimation];
        var rows = Rows("queue", ("a", 1), ("b", 1));
        rows[701] = rows[701] with { Value = double.NaN };
        var options = Plain with { Estimator = estimator, Refresh = Refresh.EveryObservations(600) };

        var results = await Run(entry, rows, options, ["--key", "key", "--every", "600", .. flags]);

        var expected = rows.GroupBy(row => row.Key).SelectMany(series => BareResults(series.Key, [.. series], estimator, every: 600));
        Assert.Equal(expected.Order(StringComparer.Ordinal), results.Select(Numbers).Order(StringComparer.Ordinal));
    }

    [Theory]
    [MemberData(nameof(All))]
    public async Task RulesAndRequirements_AreJudged(EntryPoint entry)
    {
        var options = Plain with { Alerts = [AlertRule.Parse("mean>10")], Requirements = [Requirement.Parse("mean<10")] };

        var rows = Rows("queue", ("a", 1), ("b", 100));

        var results = await Run(entry, rows, options, "--key", "key", "--every", "end", "--alert", "mean>10", "--require", "mean<10");

        Assert.Equal(
            [(0, "pass"), (1, "fail")],
            results.Select(result =>
                (result.GetProperty("alerts").GetArrayLength(), result.GetProperty("requirements")[0].Text("outcome"))));
    }

    [Theory]
    [MemberData(nameof(All))]
    public async Task By_ComparesTheSides(EntryPoint entry)
    {
        var rows = Rows("version", ("v1", 1), ("v2", 3));
        string[] atEnd = entry == EntryPoint.Analyze ? [] : ["--every", "end"];

        var results = await Run(entry, rows, Plain with { By = new("version", "v1") }, ["--by", "version=v1", .. atEnd]);

        double Mean(string side) => rows.Where(row => row.Text == side).Average(row => row.Value);
        Assert.Equal("worse", Assert.Single(results).Text("verdict"));
        Assert.Equal(Mean("v2") / Mean("v1"), 1 + results[0].Number("change").Value, 0.05);
    }

    [Theory]
    [MemberData(nameof(All))]
    public async Task Run_GivesOneResultAcrossTheRuns(EntryPoint entry)
    {
        var rows = Rows("run", ("1", 1), ("2", 2), ("3", 3));

        var results = await Run(entry, rows, Plain with { Run = "run" }, "--every", "end", "--run", "run");

        Assert.Equal(rows.Length, Assert.Single(results).Whole("seen"));
        Assert.Equal(rows.Average(row => row.Value), results[0].Number("estimate").Value, 0.05);
    }

    [Theory]
    [MemberData(nameof(All))]
    public async Task Precision_StopsAtTheSameValue_UnlessTheInputIsStoredOrPushed(EntryPoint entry)
    {
        var random = new Random(1);
        var rows = Array.ConvertAll(Rows("queue", ("a", 1)), row => row with { Value = 10 + random.NextDouble() });
        var options = Plain with { Precision = Tolerance.Parse("5%") };
        var stop = await rows.ToObservable().ConfidenceIntervalsByKey(row => row.Key, row => row.Value, options).LastAsync();

        var results = await Run(entry, rows, options, "--key", "key", "--every", "end", "--precision", "5%");

        // A stored input with keys may bring another key later, and a pipeline cannot stop those who write to it.
        Assert.InRange(stop.Seen, 1, Length - 1);
        var readsAll = entry is EntryPoint.Analyze or EntryPoint.PrometheusSource or EntryPoint.PipelineWrites;
        Assert.Equal(readsAll ? Length : stop.Seen, results[^1].Whole("seen"));
    }

    [Theory]
    [InlineData(EntryPoint.Observable)]
    [InlineData(EntryPoint.AsyncEnumerable)]
    [InlineData(EntryPoint.PipelineWrites)]
    [InlineData(EntryPoint.PipelineSource)]
    [InlineData(EntryPoint.KafkaSource)]
    public async Task ByOrRun_TheKeysLackTheLabel_IsRefusedByName(EntryPoint entry)
    {
        var rows = Rows("queue", ("a", 1));

        var by = await Assert.ThrowsAsync<ArgumentException>(() => Run(entry, rows, Plain with { By = new("version", "v1") }));
        var run = await Assert.ThrowsAsync<ArgumentException>(() => Run(entry, rows, Plain with { Run = "fork" }));

        Assert.StartsWith("MonitorOptions.By needs the label 'version'", by.Message);
        Assert.StartsWith("MonitorOptions.Run needs the label 'fork'", run.Message);
    }

    [Fact]
    public void ByOrRun_AnInputThatCanHaveNoSuchLabel_IsRefusedAtTheCall()
    {
        var (values, runs) = (Observable.Empty<double>(), Plain with { Run = "fork" });
        var lag = new KafkaLagSource(new() { Brokers = "unused.invalid:9092", Topics = [] }, new() { LagOf = ["billing"] });
        Action[] calls =
        [
            () => values.ConfidenceIntervals(runs),
            () => Observable.Empty<Observation>().ConfidenceIntervals(runs),
            () => AsyncEnumerable.Empty<double>().ConfidenceIntervals(runs),
            () => values.CompareWith(values, runs),
            () => lag.ConfidenceIntervals(runs, TestContext.Current.CancellationToken),
        ];

        Assert.All(calls, call => Assert.StartsWith("MonitorOptions.Run cannot be used", Assert.Throws<ArgumentException>(call).Message));
    }

    [Theory]
    [InlineData(EntryPoint.Observable)]
    [InlineData(EntryPoint.AsyncEnumerable)]
    [InlineData(EntryPoint.PipelineWrites)]
    [InlineData(EntryPoint.PipelineSource)]
    [InlineData(EntryPoint.KafkaSource)]
    [InlineData(EntryPoint.PrometheusSource)]
    public async Task ASeriesPassesALimit_TheRunFailsAtItsEnd(EntryPoint entry)
    {
        var estimator = Plain.Estimator with { Statistics = [Statistic.Correlation(1)], MaxRetainedValues = 500 };

        await Assert.ThrowsAsync<LimitExceededException>(() => Run(entry, Rows("queue", ("a", 1)), Plain with { Estimator = estimator }));
    }

    private static Task<JsonElement[]> Run(EntryPoint entry, Row[] rows, MonitorOptions options, params string[] flags) =>
        new EntryPoints(rows, options, [.. PlainFlags, .. flags]).Run(entry);

    /// <summary>The waits of a queue for each series, scaled, and taking turns.</summary>
    private static Row[] Rows(string label, params (string Text, double Scale)[] series) =>
    [
        .. series.SelectMany((each, seed) => Model.MM1(0.5).Values(Length, seed)
            .Select((wait, second) => new Row(label, each.Text, Start.AddSeconds(second), wait * each.Scale))).OrderBy(row => row.Time),
    ];

    private static IEnumerable<string> BareResults(string key, Row[] rows, EstimatorOptions options, int every)
    {
        var estimator = new RegenerativeEstimator(options, key);
        foreach (var row in rows)
        {
            estimator.Add(row.Observation);
            var isDue = row == rows[^1] || (estimator.Seen % every == 0 && !double.IsNaN(row.Value));
            foreach (var result in isDue ? estimator.EstimateAll() : [])
            {
                yield return Numbers(JsonElement.Parse(ResultJson.ToUtf8(new SeriesResult(result))));
            }
        }
    }

    private static string Numbers(JsonElement result) => string.Join(' ', result.EnumerateObject().Where(field => field.Name
        is "series" or "statistic" or "status" or "estimate" or "lower" or "upper" or "seen" or "skipped" or "blocks" or "time"));
}
