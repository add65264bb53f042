using System.Text.Json;
using Regen.Streaming;

namespace Regen.Cli.Tests.Web;

public sealed class VerdictRouteTests
{
    [Theory]
    [InlineData(new double[0], "unsure", 412, 412)]
    [InlineData(new[] { 50.0 }, "better", 200, 412)]
    [InlineData(new[] { 50.0, 100 }, "no-worse", 200, 412)]
    [InlineData(new[] { 50.0, 105, 100 }, "unsure", 412, 412)]
    [InlineData(new[] { 105.0, 200, 50 }, "worse", 412, 200)]
    public async Task TheRoutes_GoByTheGravestVerdict(double[] candidates, string verdict, int acceptable, int worse)
    {
        using var served = Serve(candidates);

        var answer = JsonElement.Parse(await served.Get("verdict"));
        Assert.Equal((verdict, candidates.Length), (answer.Text("verdict"), answer.GetProperty("comparisons").GetArrayLength()));
        Assert.Equal((acceptable, worse), (await Post(served, "gates/acceptable"), await Post(served, "gates/worse")));
    }

    [Fact]
    public async Task WhileTheInputIsStuck_NothingIsAcceptable()
    {
        using var served = Serve(50);
        served.Board.Health.Report(RunPart.Input, "The brokers are down.");

        Assert.Equal(412, await Post(served, "gates/acceptable"));
    }

    [Fact]
    public async Task TheMetrics_HoldTheChangeAndTheVerdict()
    {
        using var served = Serve(200);
        var metrics = await served.Get("metrics");

        // The change is that of all the values, whose means are 200.25 and 100.25.
        Assert.Contains("regen_change{series=\"v200\",statistic=\"mean\"} 0.99750", metrics);
        Assert.Contains("regen_verdict{series=\"v200\",statistic=\"mean\",verdict=\"worse\"} 1\n", metrics);
        Assert.Contains("regen_verdict{series=\"v200\",statistic=\"mean\",verdict=\"better\"} 0\n", metrics);
    }

    private static Served Serve(params double[] candidates)
    {
        var served = new Served();
        var baseline = Served.Result("v1", 100).Estimate;
        foreach (var candidate in candidates.Select(level => Served.Result($"v{level}", level).Estimate))
        {
            served.Board.Publish(new(candidate with { Comparison = baseline.CompareWith(candidate) }));
        }

        return served;
    }

    private static async Task<int> Post(Served served, string path)
    {
        using var payload = new StringContent("""{"name":"shop","namespace":"test","phase":"Progressing"}""");
        using var response = await served.Client.PostAsync(path, payload, TestContext.Current.CancellationToken);
        return (int)response.StatusCode;
    }
}
