using System.Runtime.CompilerServices;
using Microsoft.Extensions.Logging;

namespace Regen.Streaming;

/// <summary>Passes a run's results to a library user's <c>await foreach</c>.</summary>
internal sealed class ResultHandover : IResultSink, IDisposable
{
    // A null marks a flush: the reader reaches it only by asking for what follows the results before it.
    private readonly ResultBuffer<SeriesResult?> _results = new();
    private readonly SemaphoreSlim _flushed = new(0);
    private readonly CancellationTokenSource _abandoned = new();

    /// <summary>Runs a source on a thread of its own for as long as its results are read.</summary>
    public static async IAsyncEnumerable<SeriesResult> Read(
        Action<RunContext> source, MonitorOptions monitor, ILogger? logger, TimeProvider clock,
        [EnumeratorCancellation] CancellationToken stop)
    {
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(stop);
        using var handover = new ResultHandover();
        var run = new RunContext(monitor, handover, RunLog.To(logger, clock), clock, ending.Token);
        Task running = Task.Factory.StartNew(
            () => handover.Run(source, run), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        try
        {
            await foreach (SeriesResult? result in handover._results.ReadAllAsync(CancellationToken.None).ConfigureAwait(false))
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
            // If the reader has left early, the source fails at its next flush, which comes before any checkpoint, and leaves its group.
            await handover._abandoned.CancelAsync().ConfigureAwait(false);
            await ending.CancelAsync().ConfigureAwait(false);
            await running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    public bool IsBackedUp => _results.HoldsInput;

    public void Publish(SeriesResult result) => _results.Add(result);

    public void Flush()
    {
        _results.Add(null);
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
            _results.Close();
        }
    }
}
