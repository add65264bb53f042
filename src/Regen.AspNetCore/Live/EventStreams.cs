using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace Regen.AspNetCore.Live;

/// <summary>
/// Sends open pages their server-sent events. A page's next message is made only once its last has been taken,
/// so nothing queues for a slow one: it skips to the latest. Messages are made one at a time, on at most one core.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "A semaphore whose wait handle is never asked for holds nothing to dispose of.")]
internal sealed class EventStreams(Board board, CancellationToken stopping)
{
    public const int MaxViewers = 64;
    public const string MediaType = "text/event-stream";

    private static readonly TimeSpan ShortestRest = TimeSpan.FromMilliseconds(250);

    // The page takes a much longer silence for a lost connection.
    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(3);

    private readonly SemaphoreSlim _drawing = new(1);
    private int _viewers;

    /// <summary>Serves until the page goes or the server stops. Returns false at once if there are too many pages.</summary>
    public async Task<bool> TryServe(HttpContext context)
    {
        try
        {
            if (Interlocked.Increment(ref _viewers) > MaxViewers)
            {
                return false;
            }

            context.Response.ContentType = MediaType;
            context.Response.Headers["X-Accel-Buffering"] = "no"; // Or nginx holds the events back.
            context.Features.Get<IHttpResponseBodyFeature>()?.DisableBuffering();
            if (HttpMethods.IsGet(context.Request.Method))
            {
                await Serve(new View(board, ViewRequest.From(context.Request.Query)), context.Response, context.RequestAborted);
            }

            return true;
        }
        finally
        {
            Interlocked.Decrement(ref _viewers);
        }
    }

    private async Task Serve(View view, HttpResponse response, CancellationToken gone)
    {
        using var wake = CancellationTokenSource.CreateLinkedTokenSource(gone, stopping);
        for (var last = false; !last;)
        {
            last = stopping.IsCancellationRequested;
            var version = board.Version;
            var (message, cost) = await Draw(view, gone);
            await response.WriteAsync($"data: {message}\n\n", gone);

            // A page that is costly to draw is drawn less often.
            var (sent, rest) = (Stopwatch.GetTimestamp(), cost * 9);
            while (!wake.IsCancellationRequested && Stopwatch.GetElapsedTime(sent) is var silence && silence < LongestSilence
                && (silence < rest || board.Version == version))
            {
                await Task.Delay(ShortestRest, wake.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
    }

    private async Task<(string Message, TimeSpan Cost)> Draw(View view, CancellationToken gone)
    {
        await _drawing.WaitAsync(gone);
        try
        {
            var start = Stopwatch.GetTimestamp();
            return (view.Next(), Stopwatch.GetElapsedTime(start));
        }
        finally
        {
            _drawing.Release();
        }
    }
}
