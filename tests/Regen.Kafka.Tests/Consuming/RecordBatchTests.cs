using Confluent.Kafka;

namespace Regen.Kafka.Tests;

public class RecordBatchTests
{
    [Theory]
    [InlineData(1, 0, 8192)]
    [InlineData(100_000, 0, 11)]
    [InlineData(1, 100_000, 11)]
    public void IsFull_AtItsCountOrItsMebibyte(int valueBytes, int headerBytes, int records)
    {
        static ReusedBytes Bytes(int count) => new ReusedBytes(count).Deserialize(new byte[count], isNull: false, default);
        var message = new Message<ReusedBytes, ReusedBytes>
        {
            Key = Bytes(1),
            Value = Bytes(valueBytes),
            Headers = [new Header("trace", new byte[headerBytes])],
        };
        var batch = new RecordBatch();

        while (!batch.IsFull)
        {
            batch.Add(null, batch.Count, message);
        }

        Assert.Equal(records, batch.Count);
    }
}
