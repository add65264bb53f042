using Confluent.Kafka;

namespace Regen.Kafka.Tests;

public sealed class LagTotalTests
{
    private static readonly TopicPartition First = new("jobs", 0);
    private static readonly TopicPartition Second = new("jobs", 1);

    [Theory]
    [InlineData(true, 7)]
    [InlineData(false, double.NaN)]
    public void Add_APartitionThatWasCounted_IsWaitedFor_UnlessItsCommitStaysGone(bool hasExpired, double expected)
    {
        var total = new LagTotal(LagUnit.Records);
        var later = new GroupLag("workers", [new(First, 7), LagReading.Unknown(Second, hasExpired ? LagGap.NoCommit : LagGap.NoAnswer)]);

        Assert.Equal(12, total.Add(new GroupLag("workers", [new(First, 7), new(Second, 5)]), 0));
        Assert.Equal(
            [.. Enumerable.Repeat(double.NaN, 9), expected, expected], Enumerable.Range(1, 11).Select(poll => total.Add(later, poll)));
    }
}
