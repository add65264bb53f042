using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Regen.AspNetCore.Live;
using Regen.AspNetCore.Markup;
using Regen.AspNetCore.Prometheus;
using Regen.Streaming;

namespace Regen.AspNetCore;

/// <summary>Answers each request. Nothing here changes anything, and nothing waits while it holds a lock of the board's.</summary>
internal sealed class Routes(Board board, CancellationToken stopping)
{
    // Should a key ever get through as markup, it could still run no script and call no other site.
    private const string Policy = "default-src 'none'; script-src 'self'; connect-src 'self'; style-src 'self' 'unsafe-inline'; "
        + "img-src data:; base-uri 'none'; form-action 'none'";

    private static readonly string[] PageFiles = ["live.js", "connection.js", "hints.js", "live.css", "regen.css"];

    private readonly EventStreams _streams = new(board, stopping);

    /// <summary>Maps every route under a prefix. The tool and an app both serve them from here.</summary>
    public IEndpointConventionBuilder MapTo(IEndpointRouteBuilder endpoints, string prefix)
    {
        var group = endpoints.MapGroup(prefix).WithMetadata(Probes.Marker);
        Get("/", SendPage);
        foreach (var file in PageFiles)
        {
            var type = Path.GetExtension(file) == ".js" ? "text/javascript" : "text/css";
            Get($"/{file}", context => Send(context.Response, type, Assets.Read(file)));
        }

        Get("/events", SendEvents).DisableRequestTimeout();
        Get("/title", context => Say(context.Response, 200, new Headlines(board, board.Results()).Title));
        Get("/results", SendResults);
        Get("/incidents", SendIncidents);
        Get("/metrics", SendMetrics);
        Get("/healthz", context => Say(context.Response, 200, "ok"));
        Get("/readyz", SendReadiness);
        Get("/verdict", SendVerdict);
        Map("/gates/acceptable", [HttpMethods.Post], context => SendGate(context, verdict => verdict < ComparisonVerdict.Unsure));
        Map("/gates/worse", [HttpMethods.Post], context => SendGate(context, verdict => verdict == ComparisonVerdict.Worse));
        return group;

        IEndpointConventionBuilder Get(string path, RequestDelegate answer) => Map(path, [HttpMethods.Get, HttpMethods.Head], answer);

        IEndpointConventionBuilder Map(string path, string[] methods, RequestDelegate answer) => group.MapMethods(path, methods, context =>
        {
            context.Response.Headers.CacheControl = "no-store";
            context.Response.Headers.XContentTypeOptions = "nosniff";
            context.Response.Headers.ContentSecurityPolicy = Policy;
            return answer(context);
        });
    }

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

    // The page names its files relative to itself, so that it works behind any proxy. For that its address must end in a slash.
    private static Task SendPage(HttpContext context)
    {
        var path = (context.Request.PathBase + context.Request.Path).ToUriComponent();
        if (path.Length == 0 || path.EndsWith('/'))
        {
            return Send(context.Response, "text/html", Assets.Read("live.html"));
        }

        context.Response.Redirect($".{path[path.LastIndexOf('/')..]}/{context.Request.QueryString}");
        return Task.CompletedTask;
    }

    private Task SendReadiness(HttpContext context) =>
        board.Health.Problem is { } problem ? Say(context.Response, 503, SafeText.Of(problem)) : Say(context.Response, 200, "ok");

    // Argo Rollouts counts any reply but 2xx as an error, so this one is 200 whatever the verdict.
    private async Task SendVerdict(HttpContext context)
    {
        SeriesResult[] carriers = [.. board.Results().Where(result => result.Estimate.Comparison is not null)];
        context.Response.ContentType = "application/json; charset=utf-8";
        await using var json = new Utf8JsonWriter(context.Response.Body, ResultJson.Readable);
        ResultJson.WriteVerdict(json, board.Verdict(carriers), carriers);
    }

    private Task SendGate(HttpContext context, Func<ComparisonVerdict, bool> opens)
    {
        var verdict = board.Verdict(board.Results());
        return Say(context.Response, opens(verdict) ? 200 : 412, Names.Of(verdict));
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

    private Task SendResults(HttpContext context) => SendList(context, board.Results(), result => result.Estimate.Series, ResultJson.Write);

    private Task SendIncidents(HttpContext context) =>
        SendList(context, IncidentText.InOrder(board.Incidents()), incident => incident.Fired.Series, IncidentJson.Write);

    private static async Task SendList<T>(
        HttpContext context, IEnumerable<T> items, Func<T, string> seriesOf, Action<Utf8JsonWriter, T> write)
    {
        string? series = context.Request.Query["series"];
        context.Response.ContentType = "application/json; charset=utf-8";
        await using var json = new Utf8JsonWriter(context.Response.Body, ResultJson.Readable);
        json.WriteStartArray();
        foreach (var item in items.Where(item => series is null || seriesOf(item) == series))
        {
            write(json, item);
            if (json.BytesPending > 32 * 1024)
            {
                await json.FlushAsync(context.RequestAborted);
            }
        }

        json.WriteEndArray();
    }
}
