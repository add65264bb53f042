using System.Text.Json;
using Microsoft.AspNetCore.Http;
using Regen.AspNetCore.Live;
using Regen.AspNetCore.Markup;
using Regen.AspNetCore.Prometheus;
using Regen.Streaming;

namespace Regen.AspNetCore;

/// <summary>Answers each request. Nothing here changes anything, and nothing waits while it holds a lock of the board's.</summary>
internal sealed class Routes(Board board, CancellationToken stopping) : IDisposable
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

    public static Task Say(HttpResponse response, int status, string message)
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
