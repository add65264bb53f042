using System.Text.Json;
using Microsoft.AspNetCore.Http;
using Regen.Cli.Web.Live;
using Regen.Cli.Web.Markup;
using Regen.Cli.Web.Prometheus;
using Regen.Connectors;

namespace Regen.Cli.Web;

/// <summary>Answers each request. Nothing here changes anything, and nothing waits while it holds a lock of the board's.</summary>
internal sealed class Routes(Board board, bool localOnly, CancellationToken stopping) : IDisposable
{
    // Should a key ever get through as markup, it could still run no script and call no other site.
    private const string Policy = "default-src 'none'; script-src 'self'; connect-src 'self'; style-src 'self' 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'";

    private readonly EventStreams _streams = new(board, stopping);

    public Task Answer(HttpContext context)
    {
        var (request, response) = (context.Request, context.Response);
        response.Headers.CacheControl = "no-store";
        response.Headers.XContentTypeOptions = "nosniff";
        response.Headers.ContentSecurityPolicy = Policy;

        // Any web site can point a name of its own at 127.0.0.1, and so read a loopback server through a visitor's browser.
        if (localOnly && request.Host.HasValue && !ServeAddress.IsLocal(request.Host.Host))
        {
            return Say(response, 403, "This server answers only to localhost and 127.0.0.1. To reach it by another name, start regen with --serve HOST:PORT.");
        }

        if (!HttpMethods.IsGet(request.Method) && !HttpMethods.IsHead(request.Method))
        {
            response.Headers.Allow = "GET, HEAD";
            return Say(response, 405, "Only GET and HEAD are allowed.");
        }

        return request.Path.Value switch
        {
            "/" => Send(response, "text/html", Assets.Read("live.html")),
            "/live.js" => Send(response, "text/javascript", Assets.Read("live.js")),
            "/live.css" or "/regen.css" => Send(response, "text/css", Assets.Read(request.Path.Value[1..])),
            "/events" => SendEvents(context),
            "/results" => SendResults(context),
            "/metrics" => SendMetrics(context),
            "/healthz" => Say(response, 200, "ok"),
            _ => Say(response, 404, "Nothing is here. Try /, /results, /metrics or /healthz."),
        };
    }

    public void Dispose() => _streams.Dispose();

    private static Task Say(HttpResponse response, int status, string message)
    {
        response.StatusCode = status;
        return Send(response, "text/plain", message + "\n");
    }

    private static Task Send(HttpResponse response, string type, string body)
    {
        response.ContentType = $"{type}; charset=utf-8";
        return response.WriteAsync(body);
    }

    private async Task SendEvents(HttpContext context)
    {
        if (!await _streams.TryServe(context))
        {
            await Say(context.Response, 503, $"{EventStreams.MaxViewers} pages are open already.");
        }
    }

    private async Task SendMetrics(HttpContext context)
    {
        context.Response.ContentType = "text/plain; version=0.0.4; charset=utf-8";
        await using var text = new StreamWriter(context.Response.Body, bufferSize: 32 * 1024, leaveOpen: true);
        foreach (var line in Exposition.Lines(board.Results(), board.Rules, board.Health))
        {
            await text.WriteAsync(line.AsMemory(), context.RequestAborted);
        }
    }

    private async Task SendResults(HttpContext context)
    {
        string? series = context.Request.Query["series"];
        context.Response.ContentType = "application/json; charset=utf-8";
        await using var json = new Utf8JsonWriter(context.Response.Body, ResultJson.Readable);
        json.WriteStartArray();
        foreach (var result in board.Results().Where(r => series is null || r.Estimate.Series == series))
        {
            ResultJson.Write(json, result);
            if (json.BytesPending > 32 * 1024)
            {
                await json.FlushAsync(context.RequestAborted);
            }
        }

        json.WriteEndArray();
    }
}
