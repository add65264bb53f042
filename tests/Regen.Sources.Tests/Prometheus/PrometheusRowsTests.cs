using System.Collections.Concurrent;
using Microsoft.Extensions.Time.Testing;
using Regen.Connectors.Prometheus;
using Regen.Streaming;

namespace Regen.Connectors.Tests.Prometheus;

public sealed class PrometheusRowsTests
{
    private const long Now = 1_700_000_000;

    private readonly FakeTimeProvider _clock = new(At(Now));
    private readonly ConcurrentQueue<string> _said = new();
    private readonly Dictionary<string, string> _variables = [];

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    private RunLog Log => new(_said.Enqueue, _said.Enqueue, _clock);

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void Read_AnyLimitsAndRestarts_GivesEachPointOnceInOrderOfTimeAndName(int seed)
    {
        var random = new Random(seed);
        var (steps, limit) = (random.Next(11_001, 13_000), random.Next(2) == 0 ? 11_000 : random.Next(100, 3000));
        (string Host, Func<long, double?> Value)[] series =
            [("a", t => t % 7), ("b", t => t % 1000 < 600 ? t % 5 : null), ("c", t => t % 3)];
        using var server =
            new FakeServer(series) { Instead = asked => asked > limit ? FakeServer.Error(422, "execution", "too many samples") : null };
        var options = Options(steps) with { MaxReplyBytes = seed % 2 == 0 ? 20_000 : 1 << 24 };
        List<string> rows = [];
        byte[] position = null;
        for (var isOver = false; !isOver;)
        {
            using var reader = Open(server, options);
            if (position is not null)
            {
                reader.Resume(position);
            }

            for (var left = random.Next(1, 4); left > 0 && !isOver; left--)
            {
                var batch = reader.Read(Token);
                isOver = batch is null;
                rows.AddRange(Rows(batch));
                position = reader.Position();
            }
        }

        Assert.Equal(
            from time in Enumerable.Range(0, steps).Select(step => Now - steps + 1 + step)
            from each in series
            where each.Value(time) is not null
            select $"{time} lag{{host=\"{each.Host}\"}} {each.Value(time)}",
            rows);
    }

    [Fact]
    public void Run_NaNAndGaps_AreSkippedAndEndTheOpenBlock()
    {
        // Cycles of 0, 1. A gap of 100 steps follows the only 9, so its block is left out; one missing step is bridged.
        const long Start = Now - 399;
        using var server = new FakeServer(("a", t => (t - Start) switch
        {
            101 => 9,
            > 101 and < 202 or 301 => null,
            303 => double.NaN,
            305 => double.PositiveInfinity,
            var step => step % 2,
        }));
        var expected = new RegenerativeEstimator(new EstimatorOptions { Cut = Cut.At(0) }, "lag{host=\"a\"}");
        expected.Add([.. Enumerable.Range(0, 101).Select(step => step % 2.0), 9]);
        expected.DiscardOpenBlock();
        expected.Add([.. Enumerable.Range(202, 198).Except([301, 303, 305]).Select(step => step % 2.0)]);

        var results = new LatestResults();
        var monitor = new MonitorOptions { Estimator = expected.Options, Refresh = Refresh.AtEnd };
        using var rows = Open(server, Options(400));
        using var source = new FileSource(new RunContext(monitor, results, Log, _clock), rows, live: false);
        source.Run();

        var result = Assert.Single(results.InOrder()).Estimate;
        Assert.Equal((297, 2, "a"), (result.Seen, result.Skipped, result.Labels["host"]));
        Assert.Equal((expected.Estimate().Blocks, expected.Estimate().Estimate), (result.Blocks, result.Estimate));
        Assert.Contains("has no value between", Assert.Single(_said));
    }

    [Fact]
    public async Task Follow_StaysBehindThePresentAndWaitsOutAnOutage()
    {
        using var server = new FakeServer(("a", t => t % 2));
        using var rows = Open(server, Options(10) with { Follow = true });
        var problems = new ConcurrentQueue<string>();
        rows.Waiting += problems.Enqueue;
        Assert.Equal(Now - 5, rows.Read(Token).Times[^1].ToUnixTimeSeconds());

        List<DateTimeOffset> tries = [];
        server.Instead = _ =>
        {
            tries.Add(_clock.GetUtcNow());
            return tries.Count <= 10 ? FakeServer.Reply(503, "Service Unavailable") : null;
        };
        var batch = await Advancing(() => rows.Read(Token));

        Assert.Equal(Now - 4, batch.Times[0].ToUnixTimeSeconds());
        Assert.All(Enumerable.Range(0, 10), i => Assert.True((tries[i + 1] - tries[i]).TotalSeconds >= Math.Min(0.25 * (1 << i), 30)));
        Assert.Contains("answered 503: Service Unavailable. Trying again.", _said.First());
        Assert.Contains("answering again", _said.Last());
        Assert.Equal((10, null), (problems.Count(problem => problem is not null), problems.Last()));
    }

    [Fact]
    public void Follow_WithOurClockAhead_TakesNoPointOfTheServersFuture()
    {
        using var server = new FakeServer(("a", t => t % 2)) { Date = At(Now - 60) };
        using var rows = Open(server, Options(100) with { Follow = true });

        Assert.Equal(Now - 64, rows.Read(Token).Times[^1].ToUnixTimeSeconds());
    }

    [Fact]
    public async Task Follow_ASeriesThatHasEnded_IsPublishedAsIdle()
    {
        using var server = new FakeServer(("gone", t => t < Now - 50 ? t % 2 : null), ("here", t => t % 2));
        using var stop = new CancellationTokenSource();
        var results = new LatestResults();
        using var rows = Open(server, Options(100) with { Follow = true });
        using var source = new FileSource(new RunContext(new MonitorOptions(), results, Log, _clock, stop.Token), rows, live: true);
        var running = Task.Run(source.Run, Token);

        await Advancing(() => SpinWait.SpinUntil(() => results.InOrder().Exists(result => result.Estimate.Status == Status.Idle), 60_000));
        await stop.CancelAsync();
        await running;

        Assert.Equal([true, false], results.InOrder().Select(result => result.Estimate.Status == Status.Idle));
    }

    [Theory]
    [InlineData(400, """{"status":"error","errorType":"bad_data","error":"1:5: parse error\u001b"}""", "(bad_data): 1:5: parse error .")]
    [InlineData(422, """{"status":"error","errorType":"execution","error":"no s3cr3t-token here"}""", "no *** here")]
    [InlineData(401, "Bearer s3cr3t-token", "refused access (401)")]
    [InlineData(404, "404 page not found", "did not answer as its API does (404)")]
    [InlineData(200, "<html>", "did not answer as its API does (200)")]
    [InlineData(200, """{"status":"success","data":{"result":[{"metric":{},"values":[[1]]}]}}""", "did not answer as its API does")]
    [InlineData(200, """{"status":"success","data":{"result":[{"metric":{},"values":[[1,"x"]]}]}}""", "did not answer as its API does")]
    [InlineData(200, """{"status":"success","data":{"result":[{"metric":{"__name__":"h"},"histograms":[]}]}}""", "histogram_quantile")]
    [InlineData(200, """{"status":"success","data":{"result":[]}}""", "gives no series")]
    public void Read_ARefusalOrABadReply_NamesTheCauseAndNoSecret(int code, string body, string expected)
    {
        _variables["REGEN_PROMETHEUS_TOKEN"] = "s3cr3t-token";
        using var server = new FakeServer { Instead = _ => FakeServer.Reply(code, body) };
        using var rows = Open(server, Options(10) with { Url = new Uri("http://127.0.0.1:9/prom/?key=s3cr3t-key") });

        var message = Assert.Throws<InputException>(() => rows.Read(Token)).Message;

        Assert.Contains(expected, message);
        Assert.DoesNotContain("s3cr3t", message);
        Assert.StartsWith(
            "/prom/api/v1/query_range?key=s3cr3t-key&query=lag&", Assert.Single(server.Asked).Request.RequestUri.PathAndQuery);
    }

    [Fact]
    public void Read_OneStepPastTheBound_Fails()
    {
        using var server = new FakeServer((new string('x', 2000), _ => 1));
        using var rows = Open(server, Options(100) with { MaxReplyBytes = 1024 });

        Assert.Contains("over 1,024 bytes", Assert.Throws<InputException>(() => rows.Read(Token)).Message);
    }

    [Theory]
    [InlineData(1000, false)]
    [InlineData(100_000, true)]
    public void Read_PassesOnWarningsOnceAndDoubtsASeriesThatOnlyRises(int period, bool isDoubted)
    {
        using var server = new FakeServer(("a", t => (t - Now + 2000) % period)) { Warnings = ["PromQL info: a remark"] };
        using var rows = Open(server, Options(2000));
        while (rows.Read(Token) is not null)
        {
        }

        Assert.Equal("Prometheus says: PromQL info: a remark.", _said.First());
        Assert.Equal(isDoubted ? [true] : [], _said.Skip(1).Select(said => said.Contains("rate(lag[5m])")));
    }

    [Fact]
    public void Follow_AServerThatHoldsBackItsLatestSeconds_StaysBehindThem()
    {
        using var server = new FakeServer(("a", t => t % 2)) { Delay = 30 };
        using var rows = Open(server, Options(100) with { Follow = true });

        Assert.Equal(Now - 31, rows.Read(Token).Times[^1].ToUnixTimeSeconds());
    }

    [Fact]
    public async Task Follow_SamplesThatArriveLate_AreNotPassedOver()
    {
        var storedUntil = Now - 60;
        using var server = new FakeServer(("a", t => t <= storedUntil ? t % 2 : null));
        using var rows = Open(server, Options(100) with { Follow = true });
        Assert.Equal(Now - 60, rows.Read(Token).Times[^1].ToUnixTimeSeconds());

        storedUntil = long.MaxValue;

        Assert.Equal(Now - 59, (await Advancing(() => rows.Read(Token))).Times[0].ToUnixTimeSeconds());
    }

    [Theory]
    [InlineData(true, false)]
    [InlineData(false, false)]
    [InlineData(true, true)]
    public async Task Read_APartialReply_IsAskedForAgainUnlessAllowed(bool isMarked, bool isAllowed)
    {
        using var server = new FakeServer(("a", t => t % 2));
        server.Instead = _ =>
        {
            var isPartial = server.Asked.Count == 1;
            (server.IsPartial, server.Warnings) = (isPartial && isMarked, isPartial && !isMarked ? ["store 2 did not answer"] : []);
            return null;
        };
        using var rows = Open(server, Options(10) with { AllowPartial = isAllowed });

        Assert.Equal(10, (await Advancing(() => rows.Read(Token))).Count);
        Assert.Equal(isAllowed ? [Now - 9] : [Now - 9, Now - 9], server.Asked.Select(asked => asked.Start));
        Assert.Equal(isAllowed, _said.Any(said => said.Contains("A reply was partial")));
    }

    [Fact]
    public void Read_ManyDistinctWarnings_AreAllShown()
    {
        using var server = new FakeServer(("a", t => t % 2));
        server.Instead = _ =>
        {
            server.Warnings = [$"PromQL warning: number {server.Asked.Count}"];
            return null;
        };
        using var rows = Open(server, Options(2000) with { MaxReplyBytes = 6000, Query = "abs(lag)" });
        while (rows.Read(Token) is not null)
        {
        }

        Assert.True(server.Asked.Count > 20);
        Assert.Equal($"Prometheus says: PromQL warning: number {server.Asked.Count}.", _said.Last());
    }

    [Fact]
    public void Read_AStepUnderTheScrapeInterval_CountsEachSampleOnce()
    {
        using var server = new FakeServer(("a", t => t % 7)) { ScrapeInterval = 10 };
        using var rows = Open(server, Options(601));
        List<long> times = [];
        while (rows.Read(Token) is { } batch)
        {
            times.AddRange(batch.Times.ToArray().Select(time => time.ToUnixTimeSeconds()));
        }

        Assert.Equal(Enumerable.Range(0, 61).Select(sample => Now - 600 + (10 * sample)), times);
        Assert.Equal(TimeSpan.FromSeconds(50), rows.LongestPause);
        Assert.Contains("has a sample every 10s", Assert.Single(_said));
    }

    [Fact]
    public void Read_CopiesInAnExpression_GetAWarningThatNamesTheStep()
    {
        using var server = new FakeServer(("a", t => t % 7)) { ScrapeInterval = 10 };
        using var rows = Open(server, Options(601) with { Query = "sum(lag)" });
        while (rows.Read(Token) is not null)
        {
        }

        Assert.Contains("Set PrometheusOptions.Step to 10s or more", Assert.Single(_said));
    }

    [Fact]
    public void Credentials_ComeFromVariablesAndAFileThatIsReadAnew()
    {
        var file = Path.GetTempFileName();
        (_variables["REGEN_PROMETHEUS_USER"], _variables["REGEN_PROMETHEUS_PASSWORD"], _variables["REGEN_PROMETHEUS_TENANT"]) =
            ("a", "b", "team");
        using var server = new FakeServer(("a", _ => 1));
        using var rows = Open(server, Options(20_000) with { HeadersFile = file, Query = new string('x', 5000) });
        rows.Read(Token);
        File.WriteAllText(file, "# renewed\r\nauthorization: Bearer new\r\n");
        rows.Read(Token);
        File.WriteAllText(file, "s3cr3t");
        var message = Assert.Throws<InputException>(() => Enumerable.Range(0, 5).Select(_ => rows.Read(Token)).ToList()).Message;
        File.Delete(file);

        Assert.Equal(
            ["POST Basic YTpi team", "POST Bearer new team"],
            server.Asked.Select(asked => asked.Request)
                .Select(r => $"{r.Method} {r.Headers.Authorization} {r.Headers.GetValues("X-Scope-OrgID").Single()}"));
        Assert.Equal($"Line 1 of '{file}' is not a header. Write each as Name: value.", message);
    }

    [Theory]
    [InlineData("now", Now)]
    [InlineData("1h", 1_699_996_380)]
    [InlineData("now-1h", 1_699_996_380)]
    [InlineData("1600000001", 1_600_000_001)]
    [InlineData("2020-09-13T14:26:41+02:00", 1_600_000_001)]
    public void ParseTime_ReadsTimesAndGoesBackToAWholeStep(string text, long expected) =>
        Assert.Equal(At(expected), PrometheusOptions.ParseTime(text, At(Now), TimeSpan.FromMinutes(1)));

    private static DateTimeOffset At(long seconds) => DateTimeOffset.FromUnixTimeSeconds(seconds);

    private static PrometheusOptions Options(int steps) =>
        new() { Url = new Uri("http://127.0.0.1:9"), Query = "lag", From = At(Now - steps + 1), Step = TimeSpan.FromSeconds(1) };

    private static IEnumerable<string> Rows(MeasurementBatch batch) =>
        Enumerable.Range(0, batch?.Count ?? 0).Select(i =>
            $"{batch.Times[i].ToUnixTimeSeconds()} {batch.RowKeys[i].Series} {batch.Values[i]}");

    private PrometheusRows Open(FakeServer server, PrometheusOptions options) => new(
        options, new MonitorOptions(), Log, _clock,
        new PrometheusClient(options, new(options.HeadersFile, _variables.GetValueOrDefault), server));

    private async Task<T> Advancing<T>(Func<T> wait)
    {
        var waiting = Task.Run(wait, Token);
        for (; !waiting.IsCompleted; await Task.Delay(1, Token))
        {
            _clock.Advance(TimeSpan.FromSeconds(0.25));
        }

        return await waiting;
    }
}
