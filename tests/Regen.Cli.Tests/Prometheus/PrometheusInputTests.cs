using System.Globalization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Regen.Connectors.Prometheus;

namespace Regen.Cli.Tests.Prometheus;

public sealed class PrometheusInputTests(History history) : IClassFixture<History>
{
    private static readonly string Range = $"--from {History.Start} --to {History.Start + History.Steps - 1} --step 1s";

    [Theory]
    [InlineData("analyze")]
    [InlineData("analyze --max-reply-bytes 30000")]
    [InlineData("watch --every end --scope all")]
    public async Task Query_PastTheServersLimitOnPoints_GivesTheNumbersOfTheValuesThemselves(string command)
    {
        var outcome = InProcess.Run($"{command} --prometheus {await history.Url()} --query wait_seconds {Range} --format json").Succeeded();

        Assert.Equal(["v1", "v2"], outcome.Results.Select(result => result.GetProperty("labels").Text("version")));
        Assert.All(outcome.Results, result =>
        {
            var expected = Direct(result.GetProperty("labels").Text("version"));
            Assert.Equal(
                (expected.Series, (double)History.Steps, expected.Estimate.Value, expected.Upper.Value),
                (result.Text("series"), result.Number("seen"), result.Number("estimate"), result.Number("upper")));
        });
        Assert.Equal("", outcome.Error);
    }

    [Fact]
    public async Task Library_GivesTheSameNumbers()
    {
        var source = new PrometheusSource(new PrometheusOptions
        {
            Url = await history.Url(),
            Query = """wait_seconds{version="v2"}""",
            From = DateTimeOffset.FromUnixTimeSeconds(History.Start),
            To = DateTimeOffset.FromUnixTimeSeconds(History.Start + History.Steps - 1),
            Step = TimeSpan.FromSeconds(1),
        });

        var token = TestContext.Current.CancellationToken;
        var result = await source.ConfidenceIntervals(stop: token).SingleAsync(token);

        Assert.Equal((Direct("v2").Estimate, Direct("v2").Upper, "mail"), (result.Estimate, result.Upper, result.Labels["queue"]));
    }

    [Fact]
    public async Task Watch_FromACheckpoint_CarriesOnAfterItsLastPoint()
    {
        using var folder = new TempFolder();
        var command = $"watch --prometheus {await history.Url()} --step 1s --every end --scope all --checkpoint {folder["state"]}";
        InProcess.Run($"{command} --query wait_seconds --from {History.Start} --to {History.Start + 5000}").Succeeded();

        var other = InProcess.Run($"{command} --query jobs_total");
        var result = InProcess.Run($"{command} --query wait_seconds --to {History.Start + History.Steps - 1}").Succeeded().Results[0];

        Assert.Contains("query=wait_seconds then, query=jobs_total now", other.Error, StringComparison.Ordinal);
        Assert.Equal(((double)History.Steps, Direct("v1").Upper.Value), (result.Number("seen"), result.Number("upper")));
    }

    [Fact]
    public async Task Compare_ByALabel_FindsTheSlowerVersionAndKnowsTheUnitInTheName()
    {
        var outcome = InProcess.Run(
            $"compare --prometheus {await history.Url()} --query wait_seconds {Range} --by version=v1 --threshold 200ms --format json");

        var comparison = Assert.Single(outcome.Results);
        Assert.Equal(
            (3, "worse", """wait_seconds{queue="mail"}"""), (outcome.ExitCode, comparison.Text("verdict"), comparison.Text("series")));
        Assert.InRange(1, comparison.Number("differenceLower"), comparison.Number("differenceUpper"));
    }

    [Theory]
    [InlineData("jobs_total", 0, "rate(jobs_total[5m])")]
    [InlineData("rate(", 1, "parse error")]
    [InlineData("wait_seconds[1m]", 1, "invalid expression type")]
    [InlineData("misspelt", 1, "gives no series")]
    [InlineData("0/0", 1, "gives only NaN")]
    public async Task Query_ThatGivesNoLevel_IsExplained(string query, int code, string expected)
    {
        var outcome = InProcess.Run($"analyze --prometheus {await history.Url()} --query {query} {Range}");

        Assert.Equal(code, outcome.ExitCode);
        Assert.Contains(expected, outcome.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Redirect_IsNotFollowed()
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        await using var app = builder.Build();
        var requests = 0;
        app.Run((HttpContext context) =>
        {
            context.Response.Redirect(string.Create(CultureInfo.InvariantCulture, $"/moved{++requests}?ticket=s3cr3t"));
            return Task.CompletedTask;
        });
        await app.StartAsync(TestContext.Current.CancellationToken);

        var outcome = InProcess.Run($"analyze --prometheus {app.Urls.Single()} --query up");

        Assert.Equal((1, 1), (outcome.ExitCode, requests));
        Assert.Contains($"redirects to {app.Urls.Single()}/moved1. Redirects", outcome.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("analyze --query up", "--query needs --prometheus")]
    [InlineData("analyze --prometheus 127.0.0.1:9", "--prometheus needs --query")]
    [InlineData("analyze --prometheus http://me:s3cr3t@127.0.0.1:9 --query up", "--prometheus: must not hold credentials")]
    [InlineData("analyze --prometheus ftp://127.0.0.1:9 --query up", "--prometheus: must start with http")]
    [InlineData("analyze --prometheus 127.0.0.1:9 --query up --from 1h --to 2h", "--from: must not be after the end")]
    [InlineData("analyze --prometheus 127.0.0.1:9 --query up --from soon", "--from: 'soon' is not a time")]
    [InlineData("analyze --prometheus 127.0.0.1:9 --query up --step 0.5ms", "--step: must be a whole number of milliseconds")]
    [InlineData("watch --prometheus 127.0.0.1:9 --query up --where a=b", "say it in the query")]
    [InlineData("compare --prometheus 127.0.0.1:9 --query up", "--prometheus needs --by")]
    public void Flags_ThatAreBadOrHaveNoUse_AreRefusedBeforeAnyRequest(string command, string expected)
    {
        var outcome = InProcess.Run(command);

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(expected, outcome.Error, StringComparison.Ordinal);
        Assert.DoesNotContain("s3cr3t", outcome.Error, StringComparison.Ordinal);
    }

    private static IntervalEstimate Direct(string version)
    {
        var estimator =
            new RegenerativeEstimator(new EstimatorOptions { Scope = Scope.All }, $$"""wait_seconds{queue="mail",version="{{version}}"}""");
        estimator.Add(History.Waits(version));
        return estimator.Estimate();
    }
}
