using Regen.State;

namespace Regen.Signals;

/// <summary>
/// Turns a count of slices into a count of rows, so that a rate's epochs are numbered as the values' are. It keeps the count of rows
/// at up to 128 evenly spaced slices, and interpolates between them.
/// </summary>
internal sealed class RowCounts : IStateful
{
    private const int MostKept = 128;

    // The rows up to the end of slice 0, of slice _stride, of twice that, and so on.
    private readonly List<long> _rows = [0];
    private long _stride = 1;
    private long _slices;

    /// <summary>Notes the end of a slice, and the rows so far.</summary>
    public void Add(long rows)
    {
        if (++_slices % _stride != 0)
        {
            return;
        }

        _rows.Add(rows);
        if (_rows.Count > MostKept)
        {
            long[] kept = [.. _rows.Where((_, index) => index % 2 == 0)];
            _rows.Clear();
            _rows.AddRange(kept);
            _stride *= 2;
        }
    }

    /// <summary>About how many rows the first so many slices hold. It is exact for none, and for all.</summary>
    public long After(long slices, long allRows)
    {
        if (slices <= 0 || slices >= _slices)
        {
            return slices <= 0 ? 0 : allRows;
        }

        int before = (int)(slices / _stride);
        (long nextSlices, long nextRows) = before + 1 < _rows.Count ? ((before + 1) * _stride, _rows[before + 1]) : (_slices, allRows);
        double share = (double)(slices - (before * _stride)) / (nextSlices - (before * _stride));
        return _rows[before] + (long)Math.Round(share * (nextRows - _rows[before]));
    }

    public void Sync(StateCodec state)
    {
        state.Sync(1, _rows);
        state.Sync(2, ref _stride);
        state.Sync(3, ref _slices);
        if (_stride < 1 || _slices < 0 || _rows.Count != (_slices / _stride) + 1)
        {
            throw CheckpointException.Damaged("its counts of rows do not add up");
        }
    }
}
