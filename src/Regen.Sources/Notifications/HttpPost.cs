using System.Buffers;
using System.Net;
using System.Net.Http.Headers;
using System.Text;
using System.Text.Json;
using Regen.Streaming;

namespace Regen.Connectors.Notifications;

/// <summary>Posts JSON to a secret address. Exceptions and replies may quote the address, so a failure is told in our own words.</summary>
internal static class HttpPost
{
    private static readonly TimeSpan LongestRetryAfter = TimeSpan.FromHours(1);

    private static readonly HttpMessageInvoker Http = new(new SocketsHttpHandler
    {
        AllowAutoRedirect = false,
        UseCookies = false,
        PooledConnectionLifetime = TimeSpan.FromMinutes(2),

        // Otherwise an application's traces would record the URL.
        ActivityHeadersPropagator = null,
    });

    /// <exception cref="FormatException">The text is not such a URL. The message does not quote it.</exception>
    public static Uri Address(string text) => Uri.TryCreate(text?.Trim(), UriKind.Absolute, out var url) && url.Scheme is "http" or "https"
        ? url
        : throw new FormatException("must be a URL that starts with http:// or https://.");

    public static async Task<Failure?> SendAsync(Uri address, Action<Utf8JsonWriter> write, DateTimeOffset now, CancellationToken cancel)
    {
        var body = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(body, new() { Encoder = ResultJson.Readable.Encoder }))
        {
            write(json);
        }

        using var request = new HttpRequestMessage(HttpMethod.Post, address) { Content = new ReadOnlyMemoryContent(body.WrittenMemory) };
        request.Content.Headers.ContentType = new MediaTypeHeaderValue("application/json");
        request.Headers.UserAgent.ParseAdd("regen");
        if (address.UserInfo.Length > 0)
        {
            var userAndPassword = Encoding.UTF8.GetBytes(Uri.UnescapeDataString(address.UserInfo));
            request.Headers.Authorization = new AuthenticationHeaderValue("Basic", Convert.ToBase64String(userAndPassword));
        }

        try
        {
            using var reply = await Http.SendAsync(request, cancel).ConfigureAwait(false);
            return reply.IsSuccessStatusCode ? null : FailureOf(reply, now);
        }
        catch (HttpRequestException e)
        {
            return new Failure(e.HttpRequestError switch
            {
                HttpRequestError.NameResolutionError => "has a host name that was not found",
                HttpRequestError.ConnectionError => "took no connection",
                HttpRequestError.SecureConnectionError => "could not be reached securely: check its certificate, and that it speaks https",
                HttpRequestError.ProxyTunnelError => "could not be reached through the proxy",
                _ => "gave no proper answer",
            });
        }
    }

    private static Failure FailureOf(HttpResponseMessage reply, DateTimeOffset now)
    {
        var status = (int)reply.StatusCode;
        var asked = reply.Headers.RetryAfter is { } header ? header.Delta ?? header.Date - now : null;
        return new Failure(
            FormattableString.Invariant($"answered {status}{(status / 100 == 3 ? ", a redirect, which is not followed" : "")}"))
        {
            RetryAfter = asked > LongestRetryAfter ? LongestRetryAfter : asked > TimeSpan.Zero ? asked : null,
            MayBeOfEvents =
                reply.StatusCode is HttpStatusCode.BadRequest or HttpStatusCode.RequestEntityTooLarge or HttpStatusCode.UnprocessableEntity,
        };
    }
}
