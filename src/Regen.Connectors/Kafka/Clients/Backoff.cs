using Confluent.Kafka;

namespace Regen.Connectors.Kafka;

/// <summary>Waits between tries: a tenth of a second at first, doubling up to five seconds.</summary>
internal sealed class Backoff
{
    private static readonly TimeSpan Longest = TimeSpan.FromSeconds(5);

    private TimeSpan _next = TimeSpan.FromMilliseconds(100);

    /// <summary>Repeats a request until the brokers answer it.</summary>
    /// <param name="what">What is being tried, to follow "Cannot".</param>
    /// <param name="request">Throws <see cref="KafkaException"/> to be tried again.</param>
    /// <param name="clients">Where failures are reported.</param>
    /// <param name="stop">Gives up.</param>
    public static T Retry<T>(string what, Func<T> request, KafkaClients clients, CancellationToken stop)
    {
        var backoff = new Backoff();
        while (true)
        {
            stop.ThrowIfCancellationRequested();
            try
            {
                return request();
            }
            catch (KafkaException e) when (!e.Error.IsFatal)
            {
                clients.Log.WarnSometimes(what, () => $"Cannot {what} ({clients.Describe(e.Error)}). Trying again.");
                backoff.Wait(stop);
            }
        }
    }

    public void Wait(CancellationToken stop)
    {
        stop.WaitHandle.WaitOne(Next());
        stop.ThrowIfCancellationRequested();
    }

    /// <summary>How long to wait this time.</summary>
    public TimeSpan Next()
    {
        var wait = _next;
        _next = wait * 2 < Longest ? wait * 2 : Longest;
        return wait;
    }
}
