using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace Regen.Cli.Web;

/// <summary>
/// Bounds a server's connections without letting idle ones shut others out, as Kestrel's own limit does. At the cap a new
/// connection takes the place of the one that has gone longest with no request. One that never sends a request is dropped soon.
/// </summary>
internal sealed class ConnectionCap
{
    public const int Most = 256;

    private static readonly TimeSpan FirstRequestWithin = TimeSpan.FromSeconds(5);

    // Both are guarded by the list, which has the longest idle first.
    private readonly LinkedList<Place> _idle = [];
    private readonly HashSet<Place> _open = [];

    /// <summary>Wraps each connection.</summary>
    public async Task Admit(ConnectionContext connection, ConnectionDelegate next)
    {
        using var silence = new CancellationTokenSource(FirstRequestWithin);
        var place = new Place(connection, silence);
        if (!TryEnter(place))
        {
            return;
        }

        try
        {
            connection.Features.Set(place);
            await using var dropping = silence.Token.Register(connection.Abort);
            await next(connection);
        }
        finally
        {
            Leave(place);
        }
    }

    /// <summary>Wraps each request.</summary>
    public async Task Serve(HttpContext context, RequestDelegate next)
    {
        var place = context.Features.GetRequiredFeature<Place>();
        place.Silence.CancelAfter(Timeout.InfiniteTimeSpan);
        SetIdle(place, false);
        try
        {
            await next(context);
        }
        finally
        {
            SetIdle(place, true);
        }
    }

    private bool TryEnter(Place place)
    {
        lock (_idle)
        {
            if (_open.Count == Most)
            {
                if (_idle.First?.Value is not { } oldest)
                {
                    return false;
                }

                Leave(oldest);
                oldest.Connection.Abort();
            }

            _open.Add(place);
            _idle.AddLast(place);
            return true;
        }
    }

    private void SetIdle(Place place, bool isIdle)
    {
        lock (_idle)
        {
            _idle.Remove(place);
            if (isIdle && _open.Contains(place))
            {
                _idle.AddLast(place);
            }
        }
    }

    private void Leave(Place place)
    {
        lock (_idle)
        {
            _open.Remove(place);
            _idle.Remove(place);
        }
    }

    private sealed record Place(ConnectionContext Connection, CancellationTokenSource Silence);
}
