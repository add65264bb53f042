using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Time.Testing;
using Regen.AspNetCore;
using Regen.Streaming;

namespace Regen.Cli.Tests.Web;

/// <summary>Objectives on the endpoints of a real server. Handlers move a fake clock, so durations are exact.</summary>
public sealed class ObjectivesTests
{
    private readonly FakeTimeProvider _clock = new();

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public async Task EndpointGroupAndAttribute_EachGiveASeries_AndTheInnermostLimitWins()
    {
        await using WebApplication app = await Start(app =>
        {
            RouteGroupBuilder orders = app.MapGroup("/orders").WithObjectives("mean<1s", "errors<1%");
            orders.MapGet("/{id:int}", () => Take(30));
            orders.MapPost("/", [Objectives("mean<2s")] () => Take(70));
            app.MapGet("/plain", () => Take(5));
            app.MapControllers();
        });

        await Send(app, "GET /orders/1", "GET /orders/2", "POST /orders", "GET /plain", "GET /missing", "GET /stock/7");

        Assert.Equal(
            [
                "GET /orders/:id errors 0 of 2", "GET /orders/:id mean 30 of 2", "GET /stock/:id errors 1 of 1",
                "POST /orders errors 0 of 1", "POST /orders mean 70 of 1",
            ],
            await Results(app));
    }

    [Theory]
    [InlineData(null, "/status/200", 0)]
    [InlineData(null, "/status/404", 0)]
    [InlineData(null, "/status/503", 1)]
    [InlineData("status>=400", "/status/404", 1)]
    [InlineData("status=500", "/status/503", 0)]
    [InlineData("status=503", "/throws", 1)]
    [InlineData(null, "/throws/later", 1)]
    [InlineData(null, "/throws/after-the-headers", 1)]
    [InlineData(null, "/handled/throws", 1)]
    public async Task Errors_AreA5xxOrAnException_UnlessTheUserSaysOtherwise(string errors, string path, int expected)
    {
        await using WebApplication app = await Start(app =>
        {
            app.UseWhen(context => context.Request.Path.StartsWithSegments("/handled"), inner => inner.UseExceptionHandler("/error"));
            app.MapGet("/error", () => "sorry").WithObjectives("mean<1s");
            RouteGroupBuilder all = app.MapGroup("").WithObjectives("errors<1%").WithErrors(errors ?? "status>=500");
            all.MapGet("/status/{code}", (int code) => Microsoft.AspNetCore.Http.Results.StatusCode(code));
            all.MapGet("/throws", string () => throw new InvalidOperationException());
            all.MapGet("/handled/throws", string () => throw new InvalidOperationException());
            all.MapGet("/throws/{when}", async (string when, HttpResponse response) =>
            {
                await (when == "later" ? Task.Delay(10) : Task.WhenAll(response.Body.FlushAsync(), Task.Delay(10)));
                throw new InvalidOperationException();
            });
        });

        await Send(app, "GET " + path);

        Assert.EndsWith($" errors {expected} of 1", Assert.Single(await Results(app)));
    }

    [Fact]
    public async Task RequestThatHangs_IsCountedOnce_BeforeItEnds()
    {
        TaskCompletionSource entered = new(), released = new();
        await using WebApplication app = await Start(app => app.MapGet("/pay", () =>
        {
            entered.SetResult();
            return released.Task;
        }).WithObjectives("mean<200ms"));

        Task sent = Send(app, "GET /pay");
        await entered.Task;
        for (int second = 0; second < 100; second++)
        {
            Take(1000);
        }

        released.SetResult();
        await sent;

        Assert.Equal(["GET /pay mean 30000 of 1"], await Results(app));
    }

    [Fact]
    public async Task BrokenObjective_FailsTheHealthCheck_AndOnlyForItsEndpoint()
    {
        await using WebApplication app = await Start(app =>
        {
            app.MapGet("/pay", () => Take(900 + (_clock.GetTimestamp() % 7))).WithObjectives("p95<200ms");
            app.MapGet("/report", () => Take(900)).WithObjectives("p95<5s");
        });
        HealthCheckService health = app.Services.GetRequiredService<HealthCheckService>();
        string Said() => Assert.Single(health.CheckHealthAsync(Token).Result.Entries).Value.Description;

        await Send(app, [.. Enumerable.Repeat<string[]>(["GET /pay", "GET /report"], 200).SelectMany(pair => pair)]);

        Wait.Until(() => Take(1000) && Said().Contains("p95>200ms on GET /pay", StringComparison.Ordinal), Said);
        Assert.DoesNotContain("/report", Said());
    }

    [Theory]
    [InlineData("p95", "Write what must be true")]
    [InlineData("p95<200", "with its unit")]
    [InlineData("p95<5%", "with its unit")]
    [InlineData("p95>200ms", "Did you mean 'p95<200ms'?")]
    [InlineData("errors<5", "Give a share")]
    [InlineData("errors<5ms", "Give a share")]
    [InlineData("latency<5ms", "latency")]
    [InlineData("gini<0.5", "It may be about")]
    public async Task BadObjective_FailsAtStartUp(string objective, string reason)
    {
        Exception inCode = await Assert.ThrowsAsync<FormatException>(
            () => Start(app => app.MapGet("/", () => "").WithObjectives(objective)));
        Exception inAttribute = await Assert.ThrowsAsync<InvalidOperationException>(
            () => Start(app => app.MapGet("/pay", () => "").WithMetadata(new ObjectivesAttribute(objective))));

        Assert.Contains(reason, inCode.Message);
        Assert.All([reason, "/pay"], part => Assert.Contains(part, inAttribute.Message));
    }

    [Fact]
    public async Task OtherObjectivesAfterARestart_StartAfresh_AndTheSameOnesCarryOn()
    {
        var store = new KeptCheckpoint();
        async Task<string[]> Run(string objective)
        {
            await using WebApplication app = await Start(app => app.MapGet("/", () => Take(10)).WithObjectives(objective), store);
            await Send(app, "GET /");
            return await Results(app);
        }

        Assert.Equal(["GET / mean 10 of 1"], await Run("mean<1s"));
        Assert.Equal(["GET / mean 10 of 2"], await Run("mean<2s"));
        Assert.Equal(["GET / errors 0 of 1"], await Run("errors<1%"));
    }

    private static async Task Send(WebApplication app, params string[] requests)
    {
        using HttpClient client = Served.NewClient(new Uri(app.Urls.First()));
        foreach (string[] request in requests.Select(request => request.Split(' ')))
        {
            using var message = new HttpRequestMessage(new(request[0]), request[1]);
            await Record.ExceptionAsync(async () => (await client.SendAsync(message, Token)).Dispose());
        }
    }

    private static async Task<string[]> Results(WebApplication app)
    {
        await app.StopAsync(Token);
        IEnumerable<IntervalEstimate> results = app.Services.GetRequiredService<IntervalPipeline>().Latest();
        return [.. results.Select(r => $"{r.Series} {r.Statistic} {r.Overall ?? r.Estimate} of {r.Seen}").Order(StringComparer.Ordinal)];
    }

    private bool Take(double milliseconds)
    {
        _clock.Advance(TimeSpan.FromMilliseconds(milliseconds));
        return true;
    }

    private async Task<WebApplication> Start(Action<WebApplication> map, ICheckpointStore store = null)
    {
        WebApplicationBuilder builder = WebApplication.CreateSlimBuilder();
        builder.WebHost.UseUrls("http://127.0.0.1:0");
        builder.Logging.ClearProviders();
        builder.Services.AddSingleton<TimeProvider>(_clock).AddSingleton(store ?? new KeptCheckpoint()).AddRegen();
        builder.Services.AddControllers().AddApplicationPart(typeof(StockController).Assembly);
        builder.Services.AddHealthChecks().AddRegen();
        WebApplication app = builder.Build();
        try
        {
            map(app);
            await app.StartAsync(Token);
            return app;
        }
        catch
        {
            await app.DisposeAsync();
            throw;
        }
    }

    private sealed class KeptCheckpoint : ICheckpointStore
    {
        private byte[] _saved;

        public byte[] Load() => _saved;

        public void Save(ReadOnlySpan<byte> checkpoint) => _saved = checkpoint.ToArray();
    }
}

[Objectives("errors<1%", Errors = "status=404")]
public sealed class StockController : ControllerBase
{
    [HttpGet("/stock/{id}")]
    public IActionResult Get(int id) => NotFound(id);
}
