using Confluent.Kafka;

namespace Regen.Connectors.Kafka;

/// <summary>Why a partition's lag is unknown.</summary>
internal enum LagGap
{
    None,

    /// <summary>A broker has not answered, so the lag may be anything.</summary>
    NoAnswer,

    NoCommit,

    /// <summary>The log was truncated or created anew, and the commit is of the old one.</summary>
    PastTheEnd,

    /// <summary>The brokers have just said that the topic does not exist, as one that is starting up may.</summary>
    Vanished,
}

/// <summary>One group's lag in one partition at one poll. It is NaN if there is a gap.</summary>
internal readonly record struct LagReading(TopicPartition Partition, double Lag, LagGap Gap = LagGap.None)
{
    public static LagReading Unknown(TopicPartition partition, LagGap gap) => new(partition, double.NaN, gap);

    /// <summary>The lag in records, from a commit and then an end that was read after it, so that it cannot truly be the smaller.</summary>
    /// <param name="partition">Where.</param>
    /// <param name="commits">Null for a partition with no commit; lacks one for which no broker answered.</param>
    /// <param name="end">Null if no broker answered.</param>
    public static LagReading Of(TopicPartition partition, Dictionary<TopicPartition, long?> commits, long? end) =>
        !commits.TryGetValue(partition, out var commit) ? Unknown(partition, LagGap.NoAnswer)
        : commit is null ? Unknown(partition, LagGap.NoCommit)
        : end is null ? Unknown(partition, LagGap.NoAnswer)
        : commit > end ? Unknown(partition, LagGap.PastTheEnd)
        : new(partition, end.Value - commit.Value);
}

/// <summary>One group's lag at one poll.</summary>
/// <param name="Group">Whose.</param>
/// <param name="Partitions">In order. Those of deleted topics are left out.</param>
/// <param name="IsListed">False if a topic's partitions have never been listed, so that some may be missing here.</param>
/// <param name="HasLostItsTopics">Whether it had topics, and they have all been deleted.</param>
internal sealed record GroupLag(string Group, List<LagReading> Partitions, bool IsListed = true, bool HasLostItsTopics = false)
{
    /// <summary>Whether the brokers have answered, and the group has no commit in any topic that exists.</summary>
    public bool HasNoCommit => IsListed && Partitions.TrueForAll(reading => reading.Gap == LagGap.NoCommit);
}
