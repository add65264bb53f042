using System.Net;
using System.Text.Json;
using Microsoft.AspNetCore.Authentication.BearerToken;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Regen.Models;
using Regen.Streaming;

namespace Regen.Cli.Tests.Web;

/// <summary>The page and the health check in an app of the user's.</summary>
[Collection(nameof(Chromium))]
public sealed class MapRegenTests(Chromium chromium)
{
    private static readonly InstrumentSource Requests = new("http.server.request.duration") { Tags = ["http.route"] };
    private static readonly string[] Paths = ["", "live.js", "live.css", "regen.css", "events", "results", "metrics", "healthz", "readyz"];

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public async Task MapRegen_UnderAPathBaseAndWithNoSlash_ShowsThePipelinesResults()
    {
        await using var app = await Start(
            app => app.UsePathBase("/shop").UseRouting().UseEndpoints(routes => routes.MapRegen("/ops/regen")));
        await WriteWaits(app, "orders");
        await WriteWaits(app, "emails");

        await using var tab = await chromium.Open(new Uri(app.Url, "/shop/ops/regen?filter=ord"));

        await tab.Shows("#cards h2", "orders");
        await tab.Shows(".badge.firing", "firing: mean>0.1");
        Assert.Equal(2, JsonElement.Parse(await app.Get("/shop/ops/regen/results")).GetArrayLength());
        await app.Stop().WaitAsync(Wait.Patience, Token);
    }

    [Fact]
    public async Task MapRegen_RequireAuthorization_GuardsEveryRouteAndNoOther()
    {
        await using var app = await Start(
            app =>
            {
                app.MapRegen().RequireAuthorization();
                app.MapGet("/open", () => "open");
            },
            services =>
            {
                services.AddDataProtection().UseEphemeralDataProtectionProvider();
                services.AddAuthorization().AddAuthentication(BearerTokenDefaults.AuthenticationScheme).AddBearerToken();
            });

        foreach (var path in Paths)
        {
            using var response = await app.Client.GetAsync($"/regen/{path}", HttpCompletionOption.ResponseHeadersRead, Token);
            Assert.Equal((path, HttpStatusCode.Unauthorized), (path, response.StatusCode));
        }

        Assert.Equal("open", await app.Get("/open"));
    }

    [Fact]
    public async Task MapRegen_WithNoPipeline_SaysWhatToCall()
    {
        await using var app = WebApplication.CreateSlimBuilder().Build();

        Assert.Contains("AddRegen", Assert.Throws<InvalidOperationException>(() => app.MapRegen()).Message);
    }

    [Theory]
    [InlineData(false, 1)]
    [InlineData(true, 13)]
    public async Task Requests_ToOurRoutesAndToHealthChecks_AreSeriesOnlyIfAsked(bool includeProbes, int series)
    {
        await using var app = await HostedApp.Start(
            HostedApp.Options(),
            Requests with { IncludeProbes = includeProbes },
            services => services.AddHealthChecks().AddRegen(),
            app =>
            {
                app.UseHealthChecks("/unrouted");
                app.MapHealthChecks("/health");
                app.MapGroup("/k8s").MapHealthChecks("/live", new() { Predicate = _ => false }).WithDisplayName("Liveness");
                app.MapRegen();
                app.MapGet("/regenerate", () => "work");
            });

        foreach (var path in Paths.Select(path => $"/regen/{path}").Concat(["/unrouted", "/health", "/k8s/live", "/regenerate"]))
        {
            (await app.Client.GetAsync(path, HttpCompletionOption.ResponseHeadersRead, Token)).EnsureSuccessStatusCode().Dispose();
        }

        await app.Stop();
        Assert.Equal(series, app.Pipeline.Latest().Count);
        Assert.Contains(app.Pipeline.Latest(), result => result.Series.Contains("/regenerate"));
    }

    [Theory]
    [InlineData(HealthStatus.Degraded, HttpStatusCode.OK)]
    [InlineData(HealthStatus.Unhealthy, HttpStatusCode.ServiceUnavailable)]
    public async Task HealthCheck_WhenAnAlertFires_FailsAndNamesIt(HealthStatus status, HttpStatusCode code)
    {
        await using var app = await Start(app => app.MapHealthChecks("/health"), s => s.AddHealthChecks().AddRegen(failureStatus: status));
        Assert.Equal("Healthy", await app.Get("/health"));

        await WriteWaits(app, "orders");

        using var response = await app.Client.GetAsync("/health", Token);
        Assert.Equal((code, status.ToString()), (response.StatusCode, await response.Content.ReadAsStringAsync(Token)));
        Assert.Equal("Firing: mean>0.1 on orders.", (await Check(app)).Description);
        await app.Stop();
        Assert.Equal("orders", app.Pipeline.Latest().Single().Series);
    }

    [Fact]
    public async Task HealthCheck_PipelineStuckOrEnded_IsNotHealthy()
    {
        await using var app = await Start(_ => { }, services => services.AddHealthChecks().AddRegen());

        app.Pipeline.Run.Health.Report(RunPart.Checkpoints, "The disk is full.");
        var stuck = await Check(app);
        app.Pipeline.Run.Health.Report(RunPart.Checkpoints, null);
        await app.Pipeline.CompleteAsync(Token);

        Assert.Equal((HealthStatus.Degraded, "The disk is full."), (stuck.Status, stuck.Description));
        Assert.Equal(HealthStatus.Degraded, (await Check(app)).Status);
    }

    private static Task<HostedApp> Start(Action<WebApplication> map, Action<IServiceCollection>? add = null) =>
        HostedApp.Start(HostedApp.Options("mean>0.1"), Requests, add ?? (_ => { }), map);

    private static async Task<HealthReportEntry> Check(HostedApp app) =>
        (await app.Services.GetRequiredService<HealthCheckService>().CheckHealthAsync(Token)).Entries["regen"];

    // Their mean is 1. Saving waits until they have been taken in.
    private static async Task WriteWaits(HostedApp app, string key)
    {
        await app.Pipeline.WriteAsync(key, Model.MM1(0.5).Values(20_000, seed: 1).ToArray(), Token);
        app.Pipeline.Save();
    }
}
