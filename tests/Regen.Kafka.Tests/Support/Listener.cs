using System.Collections.Concurrent;
using Regen.Streaming;

namespace Regen.Kafka.Tests;

/// <summary>Keeps all that a run says.</summary>
internal sealed class Listener : IResultSink
{
    public ConcurrentQueue<SeriesResult> Results { get; } = new();

    public ConcurrentQueue<string> Messages { get; } = new();

    public RunHealth Health { get; } = new();

    /// <summary>Called before each result is taken. It may block, as a slow reader does.</summary>
    public Action BeforeResult { get; init; }

    public bool HasSaid(string text) => Messages.Any(message => message.Contains(text, StringComparison.Ordinal));

    public void Publish(SeriesResult result)
    {
        BeforeResult?.Invoke();
        Results.Enqueue(result);
    }

    public void Remove(SeriesIdentity series) => Messages.Enqueue($"removed {series.Name}");

    public RunLog Log(TimeProvider clock) => new(Messages.Enqueue, Messages.Enqueue, clock);

    /// <summary>A run that this hears from.</summary>
    public RunContext Run(MonitorOptions monitor, CancellationToken stop) =>
        new(monitor, this, Log(TimeProvider.System), TimeProvider.System, stop) { Health = Health };
}
