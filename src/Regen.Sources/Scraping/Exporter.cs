namespace Regen.Connectors.Prometheus;

/// <summary>The outcome of a poll: a page, or why there is none.</summary>
/// <param name="Page">Null after a failure.</param>
/// <param name="Failure">Null with a page.</param>
/// <param name="PolledAt">When the reply came, in seconds since the first request.</param>
internal sealed record PollOutcome(MetricsPage? Page, QueryFailure? Failure, double PolledAt);

/// <summary>Fetches one exporter's page at a steady pace. Each has its own pace, so one that hangs holds up no other.</summary>
internal sealed class Exporter(Uri url, ScrapeOptions options, Credentials credentials, TimeProvider clock, HttpMessageHandler? handler)
    : IDisposable
{
    private const string OpenMetrics = "application/openmetrics-text";

    private readonly HashSet<string> _wanted = [.. options.Metrics.SelectMany(metric => new MetricChoice(metric).Names)];
    private readonly HttpEndpoint _server = new("the exporter", url, credentials, options.MaxReplyBytes, handler)
    {
        SizeAdvice = "Have it serve fewer metrics, or raise ScrapeOptions.MaxReplyBytes",
    };

    private long? _start;
    private TimeSpan _due;

    /// <summary>The label that tells its series from those of the other exporters; null if there are none.</summary>
    public string? Instance { get; } = options.Urls.Count == 1 ? null
        : options.Urls.Count(other => other.Authority == url.Authority) == 1 ? url.Authority
        : options.Urls.Count(other => HttpEndpoint.Shown(other) == HttpEndpoint.Shown(url)) == 1 ? url.Authority + url.AbsolutePath

        // The parameters, which alone differ, may hold a secret.
        : $"{url.Authority}{url.AbsolutePath}#{options.Urls.ToList().IndexOf(url) + 1}";

    /// <inheritdoc cref="HttpEndpoint.Sentence"/>
    public string Sentence(string predicate) => _server.Sentence(predicate);

    /// <summary>Waits until the next poll is due, and makes it. Polls that were missed are not made up for.</summary>
    public async Task<PollOutcome> PollAsync(CancellationToken stop)
    {
        var start = _start ??= clock.GetTimestamp();
        if (_due - clock.GetElapsedTime(start) is { Ticks: > 0 } wait)
        {
            await Task.Delay(wait, clock, stop).ConfigureAwait(false);
        }

        try
        {
            // The time of the reply is nearer to the exporter's reading than that of the request, which may have had to connect.
            var body = await FetchAsync(stop).ConfigureAwait(false);
            var answeredAt = clock.GetElapsedTime(start);
            return new(MetricsPage.Parse(body.Span, _wanted), null, answeredAt.TotalSeconds);
        }
        catch (QueryFailure failure)
        {
            return new(null, failure, clock.GetElapsedTime(start).TotalSeconds);
        }
        finally
        {
            // The next poll is at least half a period away, since a rise over a moment is mostly noise.
            _due = TimeSpan.FromTicks(Math.Max((_due + options.Poll).Ticks, (clock.GetElapsedTime(start) + (options.Poll / 2)).Ticks));
        }
    }

    public void Dispose() => _server.Dispose();

    private async Task<ReadOnlyMemory<byte>> FetchAsync(CancellationToken stop)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, url);
        request.Headers.TryAddWithoutValidation("Accept", $"text/plain;version=0.0.4,{OpenMetrics};version=1.0.0;q=0.9,*/*;q=0.1");
        var reply = await _server.SendAsync(request, options.Timeout, stop).ConfigureAwait(false);
        if (reply.Code == 404 || (reply.IsSuccess && reply.Body.Span.TrimStart(" \t\r\n"u8) is [(byte)'<', ..]))
        {
            throw _server.Failure(reply, $"has no metrics at that path ({reply.Code}). Most serve them at /metrics");
        }

        if (!reply.IsSuccess)
        {
            throw _server.Failure(reply);
        }

        return reply.MediaType == OpenMetrics && !MetricsPage.HasEndMark(reply.Body.Span)
            ? throw _server.Failure(reply, "sent a page that was cut short: it lacks the line # EOF", Outlook.Passing)
            : reply.Body;
    }
}
