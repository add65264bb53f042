using System.Buffers;
using System.Net;
using System.Net.Http.Headers;
using System.Text;

namespace Regen.Connectors.Prometheus;

/// <summary>A whole reply, of any status.</summary>
internal sealed record HttpReply(int Code, ReadOnlyMemory<byte> Body, HttpResponseHeaders Headers, string? MediaType)
{
    public bool IsSuccess => Code is >= 200 and < 300;
}

/// <summary>
/// Sends requests to one Prometheus or exporter, with limits on the time and size of each reply. It follows no redirect, so
/// credentials reach only the server that was named. One request at a time.
/// </summary>
/// <param name="kind">What messages call the server, such as "Prometheus".</param>
/// <param name="url">Where it is.</param>
/// <param name="credentials">The headers of each request.</param>
/// <param name="maxReplyBytes">The longest reply, after decompression.</param>
/// <param name="handler">Null for the network.</param>
internal sealed class HttpEndpoint(string kind, Uri url, Credentials credentials, int maxReplyBytes, HttpMessageHandler? handler)
    : IDisposable
{
    private const int LongestMessage = 500;

    private readonly ArrayBufferWriter<byte> _body = new();
    private readonly HttpMessageInvoker _http = new(handler ?? new SocketsHttpHandler
    {
        AllowAutoRedirect = false,
        AutomaticDecompression = DecompressionMethods.GZip,
        ConnectTimeout = TimeSpan.FromSeconds(10),
        PooledConnectionLifetime = TimeSpan.FromMinutes(5),
        UseCookies = false,
        UseProxy = !url.IsLoopback,
    });

    /// <summary>The server as messages name it.</summary>
    public string Name { get; } = $"{kind} at {Shown(url).TrimEnd('/')}";

    /// <summary>Tells the user what to do about a reply that is too long.</summary>
    public required string SizeAdvice { get; init; }

    /// <summary>An address less its credentials and parameters.</summary>
    public static string Shown(Uri url) => url.GetComponents(UriComponents.SchemeAndServer | UriComponents.Path, UriFormat.UriEscaped);

    /// <summary>What is wrong with an address, if anything. It is never quoted, since it may hold a secret.</summary>
    public static string? ProblemOf(Uri? url) => url switch
    {
        not { IsAbsoluteUri: true, Scheme: "http" or "https" } => "must start with http:// or https://",
        { UserInfo.Length: > 0 } => "must not hold credentials. Set REGEN_PROMETHEUS_USER and REGEN_PROMETHEUS_PASSWORD",
        _ => null,
    };

    /// <summary>What is wrong with a limit on the size of replies, if anything.</summary>
    public static string? ProblemOf(int maxReplyBytes) =>
        maxReplyBytes is < 1024 or > 1 << 30 ? $"must be from 1024 to {1 << 30}, not {maxReplyBytes}" : null;

    /// <summary>Sends the request with the credentials. The reply's body holds until the next call.</summary>
    /// <exception cref="QueryFailure">No whole reply came within the limits.</exception>
    public async Task<HttpReply> SendAsync(HttpRequestMessage request, TimeSpan timeout, CancellationToken stop)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(stop);
        deadline.CancelAfter(timeout);
        try
        {
            credentials.AddTo(request);
            using var response = await _http.SendAsync(request, deadline.Token).ConfigureAwait(false);
            await ReadBodyAsync(response, deadline.Token).ConfigureAwait(false);
            return new((int)response.StatusCode, _body.WrittenMemory, response.Headers, response.Content.Headers.ContentType?.MediaType);
        }
        catch (InputException e)
        {
            throw new QueryFailure(e.Message, Outlook.Lasting);
        }
        catch (OperationCanceledException) when (!stop.IsCancellationRequested)
        {
            var outlook = deadline.IsCancellationRequested ? Outlook.TooSlow : Outlook.Passing;
            throw new QueryFailure(Sentence("did not answer in time"), outlook);
        }
        catch (Exception e) when (e is HttpRequestException or IOException or InvalidDataException)
        {
            stop.ThrowIfCancellationRequested();
            throw new QueryFailure($"Cannot read from {Name}: {Quote(e.GetBaseException().Message)}.", Outlook.Passing);
        }
    }

    /// <summary>The failure that a reply stands for.</summary>
    /// <param name="reply">One that cannot be used.</param>
    /// <param name="reason">What the server did, if the caller can say more than the status code does.</param>
    /// <param name="outlook">Likewise, whether to ask again.</param>
    public QueryFailure Failure(HttpReply reply, string? reason = null, Outlook? outlook = null)
    {
        var said = Text(reply);
        reason = reply.Code switch
        {
            >= 300 and < 400 when reply.Headers.Location is { } location =>
                $"redirects to {Quote(Shown(new Uri(url, location)))}. Redirects are not followed: give the final address",
            401 or 403 =>
                $"refused access ({reply.Code}). Check REGEN_PROMETHEUS_TOKEN, _USER, _PASSWORD and _TENANT, or the file of headers",
            _ => reason ?? $"answered {reply.Code}{(said is "" or ['<', ..] ? "" : $": {said}")}",
        };
        outlook ??= reply.Code is 408 or 429 or >= 500 ? Outlook.Passing : Outlook.Lasting;
        return new QueryFailure(Sentence(reason), outlook.Value) { RetryAfter = reply.Headers.RetryAfter?.Delta };
    }

    /// <summary>The start of a reply's body, fit to be shown.</summary>
    public string Text(HttpReply reply) => Quote(Encoding.UTF8.GetString(reply.Body.Span[..Math.Min(reply.Body.Length, 1 << 17)]));

    /// <summary>A server's text, fit to be shown: on one short line, with no credential and no control character.</summary>
    public string Quote(string text)
    {
        text = credentials.Hide(text).Trim().TrimEnd('.');
        var shown = string.Concat(text.Take(LongestMessage).Select(letter => char.IsControl(letter) ? ' ' : letter));
        return text.Length > LongestMessage ? shown + "..." : shown;
    }

    /// <summary>A sentence about the server, such as "Prometheus at … is answering again."</summary>
    public string Sentence(string predicate) => $"{char.ToUpperInvariant(Name[0])}{Name[1..]} {predicate}.";

    public void Dispose() => _http.Dispose();

    private async Task ReadBodyAsync(HttpResponseMessage response, CancellationToken stop)
    {
        using var stream = await response.Content.ReadAsStreamAsync(stop).ConfigureAwait(false);
        _body.ResetWrittenCount();
        for (int read; (read = await stream.ReadAsync(_body.GetMemory(4096), stop).ConfigureAwait(false)) > 0; _body.Advance(read))
        {
            if (read > maxReplyBytes - _body.WrittenCount)
            {
                throw new QueryFailure(
                    $"The reply of {Name} is over {Excerpt.Count(maxReplyBytes)} bytes. {SizeAdvice}.", Outlook.TooLarge);
            }
        }
    }
}
