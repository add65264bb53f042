using System.Collections.Concurrent;
using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;

namespace Regen.Cli.Tests.Notifications;

/// <summary>A webhook on loopback that records what it is sent, and answers as a test tells it to.</summary>
internal sealed class Hook : IDisposable
{
    public const string Secret = "T0-secret-B1";

    private readonly WebApplication _app;
    private readonly ConcurrentQueue<Call> _calls = new();

    public Hook()
    {
        var builder = WebApplication.CreateSlimBuilder();
        builder.WebHost.UseUrls("http://127.0.0.1:0");
        builder.Logging.ClearProviders();
        _app = builder.Build();
        _app.Run(async context =>
        {
            var body = JsonElement.Parse(await new StreamReader(context.Request.Body).ReadToEndAsync());
            Answer(context.Response, body);
            _calls.Enqueue(new(body, context.Response.StatusCode, DateTimeOffset.UtcNow, context.Request.Headers.Authorization));
        });
        _app.StartAsync().GetAwaiter().GetResult();
        Url = $"{_app.Urls.First()}/{Secret}";
    }

    public string Url { get; }

    public Action<HttpResponse, JsonElement> Answer { get; set; } = (_, _) => { };

    public Call[] Calls => [.. _calls];

    /// <summary>The bodies of the messages that were taken.</summary>
    public JsonElement[] Messages => [.. Calls.Where(call => call.Status == 200).Select(call => call.Body)];

    public JsonElement[] Events => [.. Messages.SelectMany(message => message.GetProperty("events").EnumerateArray())];

    /// <summary>Each event that was taken, such as <c>fired a</c>.</summary>
    public string[] Told => [.. Events.Select(news => $"{news.Text("event")} {news.Text("series")}")];

    public void AnswerWith(int status) => Answer = (response, _) => response.StatusCode = status;

    public void Dispose() => _app.DisposeAsync().AsTask().GetAwaiter().GetResult();

    internal sealed record Call(JsonElement Body, int Status, DateTimeOffset At, string Authorization);
}
