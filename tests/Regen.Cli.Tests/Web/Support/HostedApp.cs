using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Regen.Streaming;

namespace Regen.Cli.Tests.Web;

/// <summary>An ASP.NET Core app on loopback, with a pipeline that listens to one instrument.</summary>
internal sealed class HostedApp : IAsyncDisposable
{
    private readonly WebApplication _app;

    private HostedApp(WebApplication app)
    {
        _app = app;
        Url = new Uri(app.Urls.First());
        Client = Served.NewClient(Url);
    }

    public Uri Url { get; }

    public HttpClient Client { get; }

    public IServiceProvider Services => _app.Services;

    public IntervalPipeline Pipeline => Services.GetRequiredService<IntervalPipeline>();

    public static MonitorOptions Options(params string[] rules) =>
        new() { Estimator = new() { Cut = Cut.At(0) }, Refresh = Refresh.Parse("5000"), Alerts = [.. rules.Select(AlertRule.Parse)] };

    public static async Task<HostedApp> Start(
        MonitorOptions options, InstrumentSource source, Action<IServiceCollection> add, Action<WebApplication> map)
    {
        var builder = WebApplication.CreateSlimBuilder();
        builder.WebHost.UseUrls("http://127.0.0.1:0");
        builder.Logging.ClearProviders();
        add(builder.Services.AddRegen(options, source));
        var app = builder.Build();
        map(app);
        await app.StartAsync(TestContext.Current.CancellationToken);
        return new HostedApp(app);
    }

    public Task<string> Get(string path) => Client.GetStringAsync(path, TestContext.Current.CancellationToken);

    /// <summary>Waits for every request to be measured, and for the last results.</summary>
    public Task Stop() => _app.StopAsync(TestContext.Current.CancellationToken);

    public async ValueTask DisposeAsync()
    {
        Client.Dispose();
        await _app.StopAsync(CancellationToken.None);
        await _app.DisposeAsync();
    }
}
