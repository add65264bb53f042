using Regen.State;

namespace Regen.Input;

/// <summary>
/// Remembers where in a stream rows went missing, so that a result can say how many it lacks in its own window or epoch, and how
/// many lately. A position is the number of usable rows that came before. Older entries are merged into longer spans, which
/// keeps under 200 of them for a billion rows.
/// </summary>
internal sealed class MissingLog : IStateful
{
    // A merged span is at most this share of its distance from the present. That bounds the error of a count that starts inside it.
    private const double LongestSpan = 0.25;

    // Merging goes by the count of missing rows, so it does not depend on how the input was batched.
    private const int MergeEvery = 32;

    private readonly List<Span> _spans = [];
    private long _total;

    public long Total => _total;

    /// <summary>Notes rows that went missing after <paramref name="position"/> usable ones. Positions must not fall.</summary>
    public void Add(long position, long rows = 1)
    {
        if (_spans is [.., var latest] && latest.Last == position)
        {
            latest.Rows += rows;
        }
        else if (rows > 0)
        {
            _spans.Add(new() { First = position, Last = position, Rows = rows });
        }

        bool isDue = (_total + rows) / MergeEvery > _total / MergeEvery;
        _total += rows;
        if (isDue)
        {
            MergeOldSpans(position);
        }
    }

    /// <summary>About how many rows went missing at or after a position.</summary>
    public double Since(double position) =>
        _spans.Sum(span => span.Rows * Math.Clamp((span.Last + 1 - position) / span.Length, 0, 1));

    /// <summary>About how many of the latest rows, usable or not, were missing.</summary>
    /// <param name="rows">How far to look back.</param>
    /// <param name="position">The usable rows so far.</param>
    public double AmongLatest(long rows, long position)
    {
        double left = rows, missing = 0;
        for (int i = _spans.Count - 1; i >= 0; i--)
        {
            Span span = _spans[i];
            left -= position - span.Last;
            double rowsInSpan = span.Rows + span.Last - span.First;
            missing += span.Rows * Math.Clamp(left / rowsInSpan, 0, 1);
            (left, position) = (left - rowsInSpan, span.First);
        }

        return missing;
    }

    public void Sync(StateCodec state)
    {
        state.Sync(1, ref _total);
        state.SyncEach(2, _spans);
    }

    private void MergeOldSpans(long now)
    {
        int kept = 0;
        for (int i = 1; i < _spans.Count; i++)
        {
            (Span older, Span newer) = (_spans[kept], _spans[i]);
            if (newer.Last - older.First <= LongestSpan * (now - newer.Last))
            {
                (older.Last, older.Rows) = (newer.Last, older.Rows + newer.Rows);
            }
            else
            {
                _spans[++kept] = newer;
            }
        }

        _spans.RemoveRange(kept + 1, _spans.Count - kept - 1);
    }

    /// <summary>Missing rows that are taken to be spread evenly between two positions.</summary>
    private sealed class Span : IStateful
    {
        public long First { get; set; }

        public long Last { get; set; }

        public long Rows { get; set; }

        public long Length => Last - First + 1;

        public void Sync(StateCodec state) => (First, Last, Rows) = (state.Synced(1, First), state.Synced(2, Last), state.Synced(3, Rows));
    }
}
