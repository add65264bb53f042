using System.Collections.Concurrent;
using Regen.Streaming;

namespace Regen.Kafka.Tests;

/// <summary>Keeps all that a run says.</summary>
internal sealed class Listener : IKafkaListener
{
    public ConcurrentQueue<SeriesResult> Results { get; } = new();

    public ConcurrentQueue<string> Messages { get; } = new();

    public KafkaCounts Counts { get; private set; }

    /// <summary>Called before each result is taken. It may block, as a slow reader does.</summary>
    public Action BeforeResult { get; init; }

    public bool HasSaid(string text) => Messages.Any(message => message.Contains(text, StringComparison.Ordinal));

    public void Publish(SeriesResult result)
    {
        BeforeResult?.Invoke();
        Results.Enqueue(result);
    }

    public void Remove(string series, string topic, int? partition) => Messages.Enqueue($"removed {series}");

    public void Flush()
    {
    }

    public void Note(string message) => Messages.Enqueue(message);

    public void Warn(string message) => Messages.Enqueue(message);

    public void Count(KafkaCounts counts) => Counts = counts;
}
