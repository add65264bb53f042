namespace Regen.Kafka.Tests;

/// <summary>A run on a thread of its own. Disposing stops it, and throws whatever it threw.</summary>
internal sealed class Background : IDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private readonly Task _run;

    public Background(Action<CancellationToken> run) =>
        _run = Task.Factory.StartNew(
            () => run(_stop.Token), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    public void Dispose()
    {
        _stop.Cancel();
        Assert.True(_run.Wait(Wait.Patience), "The run did not stop.");
        _stop.Dispose();
    }
}
