using Confluent.Kafka;

namespace Regen.Connectors.Kafka;

/// <summary>
/// Lets the client fill one batch while another thread counts the one before, since either may take as long as the other.
/// One thread calls it. That thread may touch series, counts and offsets only after <see cref="Settle"/>.
/// </summary>
internal sealed class RecordRelay : IDisposable
{
    private readonly RecordIntake _intake;
    private readonly CancellationTokenSource _abandon = new();
    private readonly WorkLine _counter;
    private RecordBatch _filling = new();
    private RecordBatch _handed = new();
    private Task _counting = Task.CompletedTask;
    private int _handedCount;

    public RecordRelay(RecordIntake intake) => (_intake, _counter) = (intake, new WorkLine("regen records", _abandon.Token));

    /// <summary>How many records may not have reached their series, or their merge, yet.</summary>
    public int Pending => _handedCount + _filling.Count;

    /// <exception cref="InputException">
    /// The run is strict, and an earlier record was unreadable. None after it has been counted.
    /// </exception>
    public void Add(PartitionCursor cursor, long offset, Message<ReusedBytes, ReusedBytes> message)
    {
        _filling.Add(cursor, offset, message);
        if (_filling.IsFull)
        {
            _counting.GetAwaiter().GetResult();
            (_handed, _filling, _handedCount) = (_filling, _handed, _filling.Count);
            _counting = new Task(() => _handed.EmptyInto(_intake));
            _counter.Add(_counting.RunSynchronously);
        }
    }

    /// <summary>Returns once every record has reached its series.</summary>
    /// <exception cref="InputException">The run is strict, and a record was unreadable. None after it has been counted.</exception>
    public void Settle()
    {
        _counting.GetAwaiter().GetResult();
        _handedCount = 0;
        _filling.EmptyInto(_intake);
    }

    /// <summary>Waits for the batch in hand, and drops the rest.</summary>
    public void Dispose()
    {
        _abandon.Cancel();
        _counter.Dispose();
        _abandon.Dispose();
    }
}
