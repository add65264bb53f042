using System.Globalization;
using System.Text.Json;

namespace Regen.Connectors.Prometheus;

/// <summary>Makes one query at a time to a server with Prometheus's HTTP API. Times are Unix milliseconds.</summary>
internal sealed class PrometheusClient(PrometheusOptions options, Credentials credentials, HttpMessageHandler? handler = null) : IDisposable
{
    private const string RangeApi = "/api/v1/query_range";
    private const string InstantApi = "/api/v1/query";
    private const int LongestAddress = 4000;

    // Prometheus gives a query two minutes, and says so itself when they have passed.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(130);

    // The default of VictoriaMetrics' -search.latencyOffset.
    private static readonly TimeSpan UsualVictoriaMetricsDelay = TimeSpan.FromSeconds(30);

    private readonly HttpEndpoint _server = new("Prometheus", options.Url, credentials, options.MaxReplyBytes, handler)
    {
        SizeAdvice = "That is for a single step. Ask for fewer series, or raise PrometheusOptions.MaxReplyBytes",
    };

    /// <summary>Whether a reply has had the header that all of VictoriaMetrics' servers send.</summary>
    public bool IsVictoriaMetrics { get; private set; }

    /// <summary>The points from <paramref name="start"/> to <paramref name="end"/>, both included.</summary>
    /// <exception cref="QueryFailure">There was no usable reply, or only a partial one.</exception>
    /// <exception cref="InputException">The reply holds native histograms.</exception>
    public async Task<RangeReply> QueryAsync(string query, long start, long end, CancellationToken stop)
    {
        // The server would round a fraction of a second down: 0.29 becomes 289 ms.
        var step = (long)options.Step.TotalMilliseconds;
        var form = $"query={Uri.EscapeDataString(query)}&start={Seconds(start)}&end={Seconds(end)}"
            + $"&step={(step % 1000 == 0 ? Seconds(step) : FormattableString.Invariant($"{step}ms"))}";

        // To suit its cache, VictoriaMetrics would move the points of a long range to other times.
        var reply = await AskAsync(RangeApi, IsVictoriaMetrics ? $"{form}&nocache=1" : form, stop).ConfigureAwait(false);
        if (reply.IsPartial && !options.AllowPartial)
        {
            var warnings = reply.Notes.Count > 0 ? $" ({string.Join("; ", reply.Notes.Take(3))})" : "";
            throw new QueryFailure(
                _server.Sentence($"gave a partial reply{warnings}. It is not used, unless PrometheusOptions.AllowPartial is set"),
                Outlook.Passing);
        }

        return reply;
    }

    /// <summary>How far behind its own clock the server's results are final.</summary>
    /// <remarks>
    /// VictoriaMetrics holds back the latest seconds, while samples may still arrive, and fills them with copies of an earlier point.
    /// It evaluates an instant query that much earlier too, so <c>time()</c> shows by how much. Prometheus shows no difference.
    /// </remarks>
    public async Task<TimeSpan> DelayAsync(CancellationToken stop)
    {
        try
        {
            var reply = await AskAsync(InstantApi, $"query={Uri.EscapeDataString("vector(time())")}", stop).ConfigureAwait(false);
            if (reply.Series is [{ Points: [var (stamp, evaluatedAt)] }] && (stamp / 1000.0) - evaluatedAt is > -2 and < 86_400 and var gap)
            {
                // The stamp may have been rounded down to a second.
                return gap < 0.01 ? TimeSpan.Zero : TimeSpan.FromSeconds(Math.Ceiling(gap) + 1);
            }
        }
        catch (QueryFailure)
        {
            // A proxy may allow range queries alone.
        }

        return IsVictoriaMetrics ? UsualVictoriaMetricsDelay : TimeSpan.Zero;
    }

    public void Dispose() => _server.Dispose();

    private static string Seconds(long milliseconds) => (milliseconds / 1000m).ToString(CultureInfo.InvariantCulture);

    private static JsonDocument? Json(ReadOnlyMemory<byte> body)
    {
        try
        {
            return JsonDocument.Parse(body);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private static string? Field(JsonDocument? reply, string name) =>
        reply?.RootElement is { ValueKind: JsonValueKind.Object } root && root.TryGetProperty(name, out var field)
            ? field.ToString()
            : null;

    // Servers have no code for their limits on samples, points and ranges, only these words.
    private static bool IsAboutSize(string error) =>
        error.Contains("too many", StringComparison.OrdinalIgnoreCase) || error.Contains("exceed", StringComparison.OrdinalIgnoreCase);

    private async Task<RangeReply> AskAsync(string api, string form, CancellationToken stop)
    {
        using var request = Request(api, form);
        var response = await _server.SendAsync(request, Patience, stop).ConfigureAwait(false);
        using var json = Json(response.Body);
        if (!response.IsSuccess || Field(json, "status") != "success" || RangeReply.Parse(json!.RootElement) is not { } reply)
        {
            throw Failure(response, Field(json, "errorType"), Field(json, "error"));
        }

        IsVictoriaMetrics |= response.Headers.Contains("X-Server-Hostname");
        return reply with { Notes = [.. reply.Notes.Select(_server.Quote)], Bytes = response.Body.Length, Date = response.Headers.Date };
    }

    private HttpRequestMessage Request(string api, string form)
    {
        // The user may have given some or all of the API's path.
        var root = HttpEndpoint.Shown(options.Url).TrimEnd('/');
        if (root.LastIndexOf("/api/v1", StringComparison.Ordinal) is > 0 and var at
            && RangeApi.StartsWith(root[at..], StringComparison.Ordinal))
        {
            root = root[..at];
        }

        var address = root + api + options.Url.Query;
        return address.Length + form.Length < LongestAddress
            ? new(HttpMethod.Get, $"{address}{(options.Url.Query.Length > 0 ? '&' : '?')}{form}")
            : new(HttpMethod.Post, address) { Content = new StringContent(form, null, "application/x-www-form-urlencoded") };
    }

    private QueryFailure Failure(HttpReply response, string? errorType, string? error)
    {
        var said = error is null ? _server.Text(response) : _server.Quote(error);
        var reason = response.Code switch
        {
            _ when error is not null => $"refused the query ({_server.Quote(errorType ?? "error")}): {said}",
            404 or 405 or < 300 => $"did not answer as its API does ({response.Code}). Give the address up to, and without, /api/v1",
            _ => null,
        };
        Outlook? outlook = response.Code switch
        {
            _ when errorType == "timeout" => Outlook.TooSlow,
            504 => Outlook.TooSlow,
            413 => Outlook.TooLarge,
            400 or 422 when IsAboutSize(said) => Outlook.TooLarge,
            _ => null,
        };
        return _server.Failure(response, reason, outlook);
    }
}
