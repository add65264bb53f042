using System.Buffers;
using System.Globalization;
using System.Net;
using System.Text;
using System.Text.Json;

namespace Regen.Connectors.Prometheus;

/// <summary>Makes one range query at a time. It follows no redirect, so credentials reach only the server that was named.</summary>
internal sealed class PrometheusClient(PrometheusOptions options, Credentials credentials, HttpMessageHandler? handler = null) : IDisposable
{
    private const string Api = "/api/v1/query_range";
    private const int LongestAddress = 4000;
    private const int LongestMessage = 500;

    // Prometheus gives a query two minutes, and says so itself when they have passed.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(130);

    private readonly HttpMessageInvoker _http = new(handler ?? new SocketsHttpHandler
    {
        AllowAutoRedirect = false,
        AutomaticDecompression = DecompressionMethods.GZip,
        ConnectTimeout = TimeSpan.FromSeconds(10),
        PooledConnectionLifetime = TimeSpan.FromMinutes(5),
        UseCookies = false,
        UseProxy = !options.Url.IsLoopback,
    });

    private string Server => $"Prometheus at {Shown(options.Url)}";

    /// <summary>The points from <paramref name="start"/> to <paramref name="end"/>, both included, in Unix milliseconds.</summary>
    /// <exception cref="QueryFailure">There was no usable reply.</exception>
    /// <exception cref="InputException">The reply holds native histograms.</exception>
    public async Task<RangeReply> QueryAsync(long start, long end, CancellationToken stop)
    {
        using var request = Request(start, end);
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(stop);
        deadline.CancelAfter(Patience);
        try
        {
            using var response = await _http.SendAsync(request, deadline.Token).ConfigureAwait(false);
            return Interpret(response, await ReadAsync(response, deadline.Token).ConfigureAwait(false));
        }
        catch (OperationCanceledException) when (!stop.IsCancellationRequested)
        {
            throw new QueryFailure(
                $"{Server} did not answer in time.", deadline.IsCancellationRequested ? Outlook.TooSlow : Outlook.Passing);
        }
        catch (Exception e) when (e is HttpRequestException or IOException or InvalidDataException)
        {
            stop.ThrowIfCancellationRequested();
            throw new QueryFailure($"Cannot read from {Server}: {Quote(e.GetBaseException().Message)}.", Outlook.Passing);
        }
    }

    public void Dispose() => _http.Dispose();

    /// <summary>An address less its credentials and parameters.</summary>
    public static string Shown(Uri url) =>
        url.GetComponents(UriComponents.SchemeAndServer | UriComponents.Path, UriFormat.UriEscaped).TrimEnd('/');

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

    private HttpRequestMessage Request(long start, long end)
    {
        // The server would round a fraction of a second down: 0.29 becomes 289 ms.
        var step = (long)options.Step.TotalMilliseconds;
        var form = $"query={Uri.EscapeDataString(options.Query)}&start={Seconds(start)}&end={Seconds(end)}"
            + $"&step={(step % 1000 == 0 ? Seconds(step) : FormattableString.Invariant($"{step}ms"))}";
        var root = Shown(options.Url);
        root = root.LastIndexOf("/api/v1", StringComparison.Ordinal) is > 0 and var at
            && Api.StartsWith(root[at..], StringComparison.Ordinal)
            ? root[..at]
            : root;
        var address = root + Api + options.Url.Query;
        var request = address.Length + form.Length < LongestAddress
            ? new HttpRequestMessage(HttpMethod.Get, $"{address}{(options.Url.Query.Length > 0 ? '&' : '?')}{form}")
            : new HttpRequestMessage(HttpMethod.Post, address)
            {
                Content = new StringContent(form, null, "application/x-www-form-urlencoded"),
            };
        try
        {
            credentials.AddTo(request);
            return request;
        }
        catch (InputException e)
        {
            request.Dispose();
            throw new QueryFailure(e.Message, Outlook.Lasting);
        }
    }

    private async Task<ReadOnlyMemory<byte>> ReadAsync(HttpResponseMessage response, CancellationToken stop)
    {
        using var stream = await response.Content.ReadAsStreamAsync(stop).ConfigureAwait(false);
        var body = new ArrayBufferWriter<byte>();
        for (int read; (read = await stream.ReadAsync(body.GetMemory(4096), stop).ConfigureAwait(false)) > 0;)
        {
            if (read > options.MaxReplyBytes - body.WrittenCount)
            {
                throw new QueryFailure(
                    $"The reply of {Server} for a single step is over {Excerpt.Count(options.MaxReplyBytes)} bytes. "
                    + "Ask for fewer series, or raise --max-reply-bytes.",
                    Outlook.TooLarge);
            }

            body.Advance(read);
        }

        return body.WrittenMemory;
    }

    private RangeReply Interpret(HttpResponseMessage response, ReadOnlyMemory<byte> body)
    {
        using var json = Json(body);
        if (response.IsSuccessStatusCode && Field(json, "status") == "success" && RangeReply.Parse(json!.RootElement) is { } reply)
        {
            return reply with { Notes = [.. reply.Notes.Select(Quote)], Bytes = body.Length, Date = response.Headers.Date };
        }

        var code = (int)response.StatusCode;
        var error = Field(json, "error");
        var said = Quote(error ?? Encoding.UTF8.GetString(body.Span));
        var message = code switch
        {
            >= 300 and < 400 when response.Headers.Location is { } location =>
                $"{Server} redirects to {Quote(Shown(new Uri(options.Url, location)))}. "
                + "Redirects are not followed: give the final address.",
            401 or 403 =>
                $"{Server} refused access ({code}). Check REGEN_PROMETHEUS_TOKEN, _USER, _PASSWORD and _TENANT, or the file of headers.",
            _ when error is not null => $"{Server} refused the query ({Quote(Field(json, "errorType") ?? "error")}): {said}.",
            404 or 405 or < 300 => $"{Server} did not answer as its API does ({code}). Give the address up to, and without, /api/v1.",
            _ => $"{Server} answered {code}{(said is "" or ['<', ..] ? "" : $": {said}")}.",
        };
        var outlook = Field(json, "errorType") == "timeout" || code == 504 ? Outlook.TooSlow
            : code == 413 || (code is 400 or 422 && IsAboutSize(said)) ? Outlook.TooLarge
            : code is 408 or 429 or >= 500 ? Outlook.Passing
            : Outlook.Lasting;
        throw new QueryFailure(message, outlook) { RetryAfter = response.Headers.RetryAfter?.Delta };
    }

    // Servers have no code for their limits on samples, points and ranges, only these words.
    private static bool IsAboutSize(string error) =>
        error.Contains("too many", StringComparison.OrdinalIgnoreCase) || error.Contains("exceed", StringComparison.OrdinalIgnoreCase);

    /// <summary>A server's text, fit to be shown: on one short line, with no credential and no control character.</summary>
    private string Quote(string text)
    {
        text = credentials.Hide(text).Trim().TrimEnd('.');
        var shown = string.Concat(text.Take(LongestMessage).Select(letter => char.IsControl(letter) ? ' ' : letter));
        return text.Length > LongestMessage ? shown + "..." : shown;
    }
}
