using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Regen.AspNetCore.Live;

namespace Regen.Cli.Web;

/// <summary>
/// Bounds a server's connections without ever turning a new one away, as Kestrel's own limit would. At the cap, a new connection
/// replaces the one that has gone longest without starting or finishing a request: a client that is idle, or is not reading its
/// reply. Open pages are spared, and have a lower cap of their own. A connection that never sends a request is dropped soon.
/// </summary>
internal sealed class ConnectionCap
{
    public const int Most = 256;

    private static readonly TimeSpan FirstRequestWithin = TimeSpan.FromSeconds(5);

    // The connection that was active longest ago is first. The list is its own lock.
    private readonly List<Place> _open = [];

    /// <summary>Wraps each connection.</summary>
    public async Task Admit(ConnectionContext connection, ConnectionDelegate next)
    {
        using var silence = new CancellationTokenSource(FirstRequestWithin);
        var place = new Place(connection, silence);
        Enter(place)?.Connection.Abort();
        try
        {
            connection.Features.Set(place);
            await using var dropping = silence.Token.Register(connection.Abort);
            await next(connection);
        }
        finally
        {
            lock (_open)
            {
                _open.Remove(place);
            }
        }
    }

    /// <summary>Wraps each request.</summary>
    public async Task Serve(HttpContext context, RequestDelegate next)
    {
        var place = context.Features.GetRequiredFeature<Place>();
        place.Silence.CancelAfter(Timeout.InfiniteTimeSpan);
        MarkActive(place, isPage: false);
        context.Response.OnStarting(() =>
        {
            MarkActive(place, isPage: HttpMethods.IsGet(context.Request.Method) && context.Response.ContentType == EventStreams.MediaType);
            return Task.CompletedTask;
        });
        try
        {
            await next(context);
        }
        finally
        {
            MarkActive(place, isPage: false);
        }
    }

    /// <summary>Returns the connection that must make way, if any.</summary>
    private Place? Enter(Place place)
    {
        lock (_open)
        {
            _open.Add(place);
            if (_open.Count <= Most)
            {
                return null;
            }

            var oldest = _open.First(other => !other.IsPage);
            _open.Remove(oldest);
            return oldest;
        }
    }

    private void MarkActive(Place place, bool isPage)
    {
        lock (_open)
        {
            place.IsPage = isPage;
            if (_open.Remove(place))
            {
                _open.Add(place);
            }
        }
    }

    private sealed class Place(ConnectionContext connection, CancellationTokenSource silence)
    {
        public ConnectionContext Connection => connection;

        public CancellationTokenSource Silence => silence;

        public bool IsPage { get; set; }
    }
}
