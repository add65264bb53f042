using Confluent.Kafka;

namespace Regen.Connectors.Kafka;

/// <summary>Tells a partition that waits for an open transaction from one whose records are merely on their way.</summary>
/// <remarks>
/// The client stops before an open transaction's first record, but reports the end of the whole log. Only a request to the broker
/// gives the end of what can be read. Each partition is asked about at most once a second.
/// </remarks>
/// <param name="readableEnd">Makes that request. Null if the broker does not answer.</param>
internal sealed class OpenTransactions(Func<TopicPartition, long?> readableEnd)
{
    private static readonly TimeSpan BeforeFirstRequest = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan BetweenRequests = TimeSpan.FromSeconds(1);

    private readonly Dictionary<TopicPartition, (long Fetched, TimeSpan UntilRequest, bool IsBlocked)> _waits = [];

    /// <summary>Whether there is nothing more to read for now in a partition whose fetches have stopped short of its end.</summary>
    /// <param name="partition">Which.</param>
    /// <param name="fetched">The offset at which they stopped.</param>
    /// <param name="elapsed">The time since the last call.</param>
    public bool Block(TopicPartition partition, long fetched, TimeSpan elapsed)
    {
        if (!_waits.TryGetValue(partition, out var wait) || wait.Fetched != fetched)
        {
            wait = (fetched, BeforeFirstRequest, false);
        }
        else if ((wait.UntilRequest -= elapsed) <= TimeSpan.Zero)
        {
            wait = (fetched, BetweenRequests, readableEnd(partition) <= fetched);
        }

        _waits[partition] = wait;
        return wait.IsBlocked;
    }
}
