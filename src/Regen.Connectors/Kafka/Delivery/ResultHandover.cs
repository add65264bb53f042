using System.Threading.Channels;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Regen.Streaming;

namespace Regen.Connectors.Kafka;

/// <summary>Passes a run's results to a library user's <c>await foreach</c>, and its messages to their logger.</summary>
internal sealed partial class ResultHandover(ILogger? logger) : IKafkaListener, IDisposable
{
    // A null marks a flush: the reader reaches it only by asking for what follows the results before it.
    private readonly Channel<KafkaResult?> _channel = Channel.CreateBounded<KafkaResult?>(256);
    private readonly SemaphoreSlim _flushed = new(0);
    private readonly CancellationTokenSource _abandoned = new();

    public async IAsyncEnumerable<KafkaResult> Results()
    {
        await foreach (var result in _channel.Reader.ReadAllAsync().ConfigureAwait(false))
        {
            if (result is null)
            {
                _flushed.Release();
            }
            else
            {
                yield return result;
            }
        }
    }

    public void Publish(SeriesResult result) =>
        Write(new KafkaResult { Topic = result.Topic!, Partition = result.Partition!.Value, Estimate = result.Estimate });

    public void Remove(string series, string? topic, int? partition)
    {
        // The sequence holds results only. An expired series has had its last, as idle.
    }

    public void Flush()
    {
        Write(null);
        _flushed.Wait(_abandoned.Token);
    }

    public void Note(string message) => Log(logger ?? NullLogger.Instance, LogLevel.Information, message);

    public void Warn(string message) => Log(logger ?? NullLogger.Instance, LogLevel.Warning, message);

    public void Count(KafkaCounts counts)
    {
        // Each result carries the counts of its own series.
    }

    /// <summary>No more results will come.</summary>
    public void Complete() => _channel.Writer.TryComplete();

    /// <summary>No more results will be read.</summary>
    public void Abandon() => _abandoned.Cancel();

    public void Dispose()
    {
        _flushed.Dispose();
        _abandoned.Dispose();
    }

    [LoggerMessage(Message = "{Message}")]
    private static partial void Log(ILogger logger, LogLevel level, string message);

    private void Write(KafkaResult? result) => _channel.Writer.WriteAsync(result, _abandoned.Token).AsTask().GetAwaiter().GetResult();
}
