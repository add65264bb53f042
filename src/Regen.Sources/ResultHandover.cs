using System.Runtime.CompilerServices;
using System.Threading.Channels;
using Microsoft.Extensions.Logging;
using Regen.Streaming;

namespace Regen.Connectors;

/// <summary>Passes a run's results to a library user's <c>await foreach</c>.</summary>
internal sealed class ResultHandover : IResultSink, IDisposable
{
    // A null marks a flush: the reader reaches it only by asking for what follows the results before it.
    private readonly Channel<SeriesResult?> _channel = Channel.CreateBounded<SeriesResult?>(256);
    private readonly SemaphoreSlim _flushed = new(0);
    private readonly CancellationTokenSource _abandoned = new();

    /// <summary>Runs a source on a thread of its own for as long as its results are read.</summary>
    public static async IAsyncEnumerable<SeriesResult> Read(
        Action<RunContext> source, MonitorOptions monitor, ILogger? logger, TimeProvider clock, [EnumeratorCancellation] CancellationToken stop)
    {
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(stop);
        using var handover = new ResultHandover();
        var run = new RunContext(monitor, handover, logger is null ? RunLog.None : RunLog.To(logger, clock), clock, ending.Token);
        var running = Task.Factory.StartNew(
            () => handover.Run(source, run), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        try
        {
            await foreach (var result in handover._channel.Reader.ReadAllAsync(CancellationToken.None).ConfigureAwait(false))
            {
                if (result is null)
                {
                    handover._flushed.Release();
                }
                else
                {
                    yield return result;
                }
            }

            await running.ConfigureAwait(false);
        }
        finally
        {
            // If the reader has left early, the source fails at its next result or checkpoint, and leaves its group.
            await handover._abandoned.CancelAsync().ConfigureAwait(false);
            await ending.CancelAsync().ConfigureAwait(false);
            await running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    public void Publish(SeriesResult result) => Write(result);

    public void Flush()
    {
        Write(null);
        _flushed.Wait(_abandoned.Token);
    }

    public void Dispose()
    {
        _flushed.Dispose();
        _abandoned.Dispose();
    }

    private void Run(Action<RunContext> source, RunContext run)
    {
        try
        {
            source(run);
        }
        finally
        {
            _channel.Writer.TryComplete();
        }
    }

    private void Write(SeriesResult? result) => _channel.Writer.WriteAsync(result, _abandoned.Token).AsTask().GetAwaiter().GetResult();
}
