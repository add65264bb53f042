using System.Threading.Channels;
using Regen.Streaming;

namespace Regen.Connectors.Kafka;

/// <summary>Passes a run's results to a library user's <c>await foreach</c>.</summary>
internal sealed class ResultHandover : IResultSink, IDisposable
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

    public void Flush()
    {
        Write(null);
        _flushed.Wait(_abandoned.Token);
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

    private void Write(KafkaResult? result) => _channel.Writer.WriteAsync(result, _abandoned.Token).AsTask().GetAwaiter().GetResult();
}
