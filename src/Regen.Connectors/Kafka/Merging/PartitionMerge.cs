namespace Regen.Connectors.Kafka;

/// <summary>Takes the records of a merge, in order.</summary>
internal interface IMergeTarget
{
    /// <summary>Whether it can take a few hundred more.</summary>
    bool HasRoom { get; }

    /// <summary>If this throws, the record stays first in the merge.</summary>
    void Take(int partition, in FetchedRecord record);
}

/// <summary>
/// Puts the records of a topic's partitions in order of time, as Kafka Streams does for the inputs of a task: the earliest
/// head goes next, and of equal ones that of the lowest partition. One thread at a time uses it.
/// </summary>
/// <remarks>
/// The order depends on nothing but the heads, so a replay from any checkpoint repeats it, as long as no empty partition is
/// passed over. One that has records on the brokers is waited for, up to <see cref="LongestStall"/>. One that is caught up is
/// passed over once some record has been in the log for the whole wait, which a backlog has after the first wait.
/// </remarks>
/// <param name="target">Takes the records.</param>
/// <param name="wait">How long a record waits for an earlier one in a partition that is caught up.</param>
/// <param name="budget">The bytes past which partitions are held back. It then grows by at most half, and what one tick brings.</param>
internal sealed class PartitionMerge(IMergeTarget target, TimeSpan wait, long budget = PartitionMerge.UsualBudget)
{
    public const long UsualBudget = 128 << 20;

    private const int RecordsBetweenLooksForRoom = 256;

    public static readonly TimeSpan LongestStall = TimeSpan.FromSeconds(30);

    // A process that was suspended has not been waiting.
    private static readonly TimeSpan LongestTick = TimeSpan.FromSeconds(1);

    private readonly List<MergeLane> _lanes = [];
    private readonly PriorityQueue<MergeLane, Turn> _heads = new();
    private TimeSpan _now;
    private long _passedOn;
    private long _latestTime = long.MinValue;

    // Lanes that are empty and must be waited for, and lanes whose head is overdue.
    private int _awaited;
    private int _overdue;

    /// <summary>Records that came after the merge had gone on without them. They are counted all the same, out of order.</summary>
    public long Late { get; private set; }

    public long Bytes => _lanes.Sum(lane => lane.Queue.Bytes);

    /// <summary>The partitions that have records on the brokers, but are being passed over.</summary>
    public IEnumerable<int> Stalled => _lanes.Where(lane => lane.Stalled >= LongestStall).Select(lane => lane.Partition);

    /// <summary>Adds the next partition, from 0.</summary>
    public void AddPartition()
    {
        _lanes.Add(new MergeLane(_lanes.Count) { EmptiedAt = _passedOn });
        _awaited++;
    }

    public bool IsEmpty(int partition) => _lanes[partition].Queue.IsEmpty;

    /// <summary>Whether a partition has run so far ahead that it should not be fetched, as of the last tick.</summary>
    public bool IsHeldBack(int partition) => _lanes[partition].IsHeldBack;

    /// <summary>Takes a partition's next record, and passes on any that may now go.</summary>
    public void Add(int partition, long time, in FetchedRecord record)
    {
        var lane = _lanes[partition];
        var wasEmpty = lane.Queue.IsEmpty;
        if (wasEmpty)
        {
            _awaited -= IsAwaited(lane) ? 1 : 0;
            lane.PassedUpTo = lane.EmptiedAt == _passedOn ? lane.PassedUpTo : _latestTime;
        }

        // A record with no time of its own has a negative one, and no place to be late for.
        Late += time >= 0 && time < lane.PassedUpTo ? 1 : 0;
        (lane.IsCaughtUp, lane.Stalled) = (false, TimeSpan.Zero);
        lane.Queue.Enqueue(time, record);
        if (wasEmpty)
        {
            _heads.Enqueue(lane, new Turn(time, partition));
            _overdue += lane.IsOverdue ? 1 : 0;
            PassOn(all: false);
        }
    }

    /// <summary>Lets time pass, and passes on the records that may now go. Every record fetched so far must have been added.</summary>
    /// <param name="elapsed">The time spent fetching since the last tick.</param>
    /// <param name="look">Where a partition ends, and whether all of it has been fetched.</param>
    public void Tick(TimeSpan elapsed, Func<int, (long End, bool IsCaughtUp)> look)
    {
        elapsed = elapsed < LongestTick ? elapsed : LongestTick;
        _now += elapsed;
        foreach (var lane in _lanes)
        {
            (var end, lane.IsCaughtUp) = look(lane.Partition);
            lane.NoteEnd(end, _now, wait);
            lane.Stalled = lane.Queue.IsEmpty && !lane.IsCaughtUp ? lane.Stalled + elapsed : TimeSpan.Zero;
        }

        PassOnAfterCounting(all: false);

        // A pause throws away what the client has fetched ahead, so it starts late and ends early.
        var (bytes, share) = (Bytes, budget / (2 * _lanes.Count));
        foreach (var lane in _lanes)
        {
            lane.IsHeldBack = lane.IsHeldBack
                ? bytes > budget / 2 && lane.Queue.Bytes > share / 2
                : bytes > budget && lane.Queue.Bytes > share;
        }
    }

    /// <summary>Passes on all records without waiting for more. False if the target ran out of room first.</summary>
    public bool Flush()
    {
        PassOnAfterCounting(all: true);
        return _heads.Count == 0;
    }

    private static bool IsAwaited(MergeLane lane) => lane.Queue.IsEmpty && !lane.IsCaughtUp && lane.Stalled < LongestStall;

    private void PassOnAfterCounting(bool all)
    {
        (_awaited, _overdue) = (_lanes.Count(IsAwaited), _lanes.Count(lane => lane.IsOverdue));
        PassOn(all);
    }

    private void PassOn(bool all)
    {
        while (_heads.TryPeek(out var lane, out var turn) && (all || _heads.Count == _lanes.Count || (_awaited == 0 && _overdue > 0)))
        {
            if (_passedOn % RecordsBetweenLooksForRoom == 0 && !target.HasRoom)
            {
                return;
            }

            target.Take(lane.Partition, lane.Queue.Peek());
            _passedOn++;
            _latestTime = turn.Time >= 0 ? turn.Time : _latestTime;
            _overdue -= lane.IsOverdue ? 1 : 0;
            lane.Queue.Dequeue();
            if (lane.Queue.IsEmpty)
            {
                _heads.Dequeue();
                _awaited += IsAwaited(lane) ? 1 : 0;
                lane.EmptiedAt = _passedOn;
            }
            else
            {
                _heads.DequeueEnqueue(lane, new Turn(lane.Queue.HeadTime, lane.Partition));
                _overdue += lane.IsOverdue ? 1 : 0;
            }
        }
    }

    private readonly record struct Turn(long Time, int Partition) : IComparable<Turn>
    {
        public int CompareTo(Turn other) => Time < other.Time ? -1 : Time > other.Time ? 1 : Partition - other.Partition;
    }
}
