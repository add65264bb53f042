using Regen.Input;
using Regen.State;

namespace Regen.Streaming;

/// <summary>
/// The rows of a set that reached no series: those with no key to trust, and those that a limit refused. Any series may have lost
/// them, so each result counts them as missing, at their share of all the set's rows. A position is a count of the set's usable rows.
/// </summary>
/// <remarks>Rows are added under the driver's gate. Results are made outside it, so the logs have a lock of their own.</remarks>
internal sealed class LostRows : IStateful
{
    // An outage shows in the latest rows once about this many are missing.
    private const int ShortestOutage = 16;

    private readonly Lock _lock = new();
    private readonly MissingLog _all = new();
    private readonly MissingLog _refused = new();
    private long _position;

    // The lost rows since the last usable one, and where they stand.
    private long _unbroken;
    private long _unbrokenAt;

    /// <summary>The usable rows so far.</summary>
    public long Position => Volatile.Read(ref _position);

    public bool Any => _all.Total > 0;

    /// <summary>
    /// Rises at the first refusal, and each time a run of lost rows doubles in length. No series has a new value during such a run,
    /// so this is their only sign that their results are out of date.
    /// </summary>
    public int Revision { get; private set; }

    public void CountUsable(long rows) => Volatile.Write(ref _position, _position + rows);

    public void Add(long rows, bool areRefused)
    {
        lock (_lock)
        {
            _all.Add(_position, rows);
            if (areRefused)
            {
                Revision += _refused.Total == 0 ? 1 : 0;
                _refused.Add(_position, rows);
            }

            long before = _unbrokenAt == _position ? _unbroken : 0;
            (_unbroken, _unbrokenAt) = (before + rows, _position);
            Revision += _unbroken >= ShortestOutage && long.Log2(_unbroken) > long.Log2(before) ? 1 : 0;
        }
    }

    /// <summary>A result that also lacks the rows which were lost while its own values came in.</summary>
    /// <param name="result">Of one series.</param>
    /// <param name="firstRow">The position at which that series began.</param>
    public IntervalEstimate CountIn(IntervalEstimate result, long firstRow)
    {
        if (!Any)
        {
            return result;
        }

        lock (_lock)
        {
            // A counted result is made while its last row is being added, before the position has moved past that row.
            long to = Math.Max(Position, firstRow + result.Seen);
            double shareDescribed = result.Seen == 0 ? 1 : (double)result.Observations / result.Seen;
            long from = to - (long)Math.Round((to - firstRow) * shareDescribed);
            result = UnseenRows.Count(result, _all, from, to);
            return result with { Unseen = result.Unseen with { Refused = (long)Math.Ceiling(_refused.Since(from)) } };
        }
    }

    public void Sync(StateCodec state)
    {
        lock (_lock)
        {
            state.Sync(1, ref _position);
            state.Sync(2, _all);
            state.Sync(3, _refused);
        }
    }
}
