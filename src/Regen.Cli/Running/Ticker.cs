using System.Runtime.ExceptionServices;

namespace Regen.Cli.Running;

/// <summary>Does a run's timed work on a thread of its own, so that it goes on while a read is waiting for input.</summary>
internal sealed class Ticker : IDisposable
{
    private readonly ManualResetEventSlim _ended = new();
    private readonly Thread _thread;
    private ExceptionDispatchInfo? _failure;

    /// <param name="firstPause">The time until the first tick.</param>
    /// <param name="tick">The work. It returns the pause before the next tick.</param>
    /// <param name="onFailure">Called if the work throws, which ends the ticking.</param>
    public Ticker(TimeSpan firstPause, Func<TimeSpan> tick, Action onFailure)
    {
        _thread = new Thread(() =>
        {
            try
            {
                for (var pause = firstPause; !_ended.Wait(pause);)
                {
                    pause = tick();
                }
            }
            catch (Exception e)
            {
                _failure = ExceptionDispatchInfo.Capture(e);
                onFailure();
            }
        })
        { IsBackground = true, Name = "regen ticker" };
        _thread.Start();
    }

    /// <summary>Waits for a tick that is under way, and throws what the work threw, if anything.</summary>
    public void End()
    {
        Join();
        _failure?.Throw();
    }

    public void Dispose()
    {
        Join();
        _ended.Dispose();
    }

    private void Join()
    {
        _ended.Set();
        _thread.Join();
    }
}
