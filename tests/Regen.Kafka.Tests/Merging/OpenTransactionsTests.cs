using Confluent.Kafka;

namespace Regen.Kafka.Tests;

public sealed class OpenTransactionsTests
{
    private static readonly TopicPartition Partition = new("jobs", 0);

    [Theory]
    [InlineData(10L, true)]
    [InlineData(11L, false)]
    [InlineData(null, false)]
    public void Block_AfterAShortWait_GoesByTheBrokersReadableEnd_AndAsksOnceASecond(long? readableEnd, bool expected)
    {
        var (requests, tick) = (0, TimeSpan.FromMilliseconds(100));
        var transactions = new OpenTransactions(_ =>
        {
            requests++;
            return readableEnd;
        });

        var answers = Enumerable.Range(0, 20).Select(_ => transactions.Block(Partition, fetched: 10, tick)).ToArray();

        Assert.Equal([false, false, .. Enumerable.Repeat(expected, 18)], answers);
        Assert.Equal(2, requests);
        Assert.False(transactions.Block(Partition, fetched: 12, tick));
    }
}
