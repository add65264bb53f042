using Confluent.Kafka;

namespace Regen.Connectors.Kafka;

/// <summary>Makes one group's total from its partitions.</summary>
/// <remarks>
/// A total that lacks a partition is too low, and would clear an alert or pass for a change of level. So it is unknown while a
/// broker is silent, or any partition that it has counted is. It leaves out one that has never been counted, and one whose commit
/// has been gone for ten polls, as when it has expired.
/// </remarks>
internal sealed class LagTotal(LagUnit unit)
{
    private const int PollsUntilCommitIsGone = 10;

    // The partitions in the total, each with the number of polls in a row that have found no commit there.
    private Dictionary<TopicPartition, int> _counted = [];
    private bool _latestIsPartial;

    // Of the readings in the total: the latest that lacked a partition, and the latest that a result has covered.
    private long _lastPartial = -1;
    private (long Before, long Now) _covered;

    /// <summary>The total, or NaN if it is unknown.</summary>
    /// <param name="lag">The poll.</param>
    /// <param name="received">How many readings the total's series has had before it.</param>
    public double Add(GroupLag lag, long received)
    {
        var known = lag.Partitions.FindAll(reading => reading.Gap == LagGap.None);
        _counted = lag.Partitions.Where(reading => reading.Gap == LagGap.None || _counted.ContainsKey(reading.Partition))
            .Select(reading => (reading.Partition, Polls: reading.Gap == LagGap.NoCommit ? _counted[reading.Partition] + 1 : 0))
            .Where(each => each.Polls < PollsUntilCommitIsGone).ToDictionary();
        var isUnknown = !lag.IsListed || known.Count == 0 || known.Count < _counted.Count
            || lag.Partitions.Exists(reading => reading.Gap is LagGap.NoAnswer or LagGap.Vanished);
        _latestIsPartial = isUnknown || known.Count < lag.Partitions.Count;
        _lastPartial = _latestIsPartial ? received + 1 : _lastPartial;
        return isUnknown ? double.NaN : unit == LagUnit.Seconds ? known.Max(reading => reading.Lag) : known.Sum(reading => reading.Lag);
    }

    /// <summary>Whether any reading since the result before has lacked a partition.</summary>
    public bool IsPartial(IntervalEstimate result)
    {
        // Several statistics share a round, and so must share its mark.
        var received = result.Seen + result.Skipped;
        _covered = received == _covered.Now ? _covered : (_covered.Now, received);
        return _latestIsPartial || _lastPartial > _covered.Before;
    }
}
