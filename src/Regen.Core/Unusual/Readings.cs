using Regen.State;

namespace Regen.Unusual;

/// <summary>
/// Turns a series of any pace into readings that are at least about ten seconds apart. A slow series' values are its readings.
/// A fast one gives the median of the means of its last five slices of ten seconds, so that a short pause is not a reading.
/// </summary>
internal sealed class Readings : IStateful
{
    private const long SliceTicks = 10 * TimeSpan.TicksPerSecond;
    private const int SlicesInMedian = 5;

    // A little under a slice, so that a gauge that is read every ten seconds is slow in spite of jitter.
    private const long SlowGapTicks = 9 * TimeSpan.TicksPerSecond;

    // The usual gap follows this many of the latest ones. Each counts as a minute at most, so one outage does not make a series slow.
    private const int GapMemory = 16;

    private readonly double[] _sliceMeans = new double[SlicesInMedian];
    private long _slices;
    private long _sliceStart;
    private double _sum;
    private long _count;
    private long? _latestTime;
    private double _usualGap;
    private int _gaps;

    /// <summary>
    /// The series' age in ticks. It never goes back, and a gap adds a day at most, so a wrong timestamp does no lasting harm.
    /// </summary>
    public long Age { get; private set; }

    /// <summary>Takes a value, and gives the reading that it completes, if any.</summary>
    public double? Add(long utcTicks, double value)
    {
        Advance(utcTicks);
        if (_usualGap >= SlowGapTicks)
        {
            (_slices, _sum, _count) = (0, 0, 0);
            return value;
        }

        double? reading = _count > 0 && Age - _sliceStart >= SliceTicks ? CloseSlice() : null;
        _sliceStart = _count == 0 ? Age : _sliceStart;
        _sum += value;
        _count++;
        return reading;
    }

    public void Sync(StateCodec state)
    {
        Age = state.Synced(1, Age);
        state.Sync(2, _sliceMeans.AsSpan());
        state.Sync(3, ref _slices);
        state.Sync(4, ref _sliceStart);
        state.Sync(5, ref _sum);
        state.Sync(6, ref _count);
        state.Sync(7, ref _latestTime);
        state.Sync(8, ref _usualGap);
        state.Sync(9, ref _gaps);
    }

    private void Advance(long utcTicks)
    {
        if (_latestTime is not { } latest)
        {
            _latestTime = utcTicks;
            return;
        }

        // Rows of a log are often a few seconds out of order. A longer step back is a clock that was set.
        long gap = Math.Clamp(utcTicks - latest, 0, TimeSpan.TicksPerDay);
        _latestTime = utcTicks < latest - TimeSpan.TicksPerMinute ? utcTicks : Math.Max(latest, utcTicks);
        Age += gap;
        _gaps = Math.Min(_gaps + 1, GapMemory);
        _usualGap += (Math.Min(gap, TimeSpan.TicksPerMinute) - _usualGap) / _gaps;
    }

    private double? CloseSlice()
    {
        _sliceMeans[_slices++ % SlicesInMedian] = _sum / _count;
        (_sum, _count) = (0, 0);
        if (_slices <= SlicesInMedian / 2)
        {
            return null;
        }

        Span<double> sorted = stackalloc double[(int)Math.Min(_slices, SlicesInMedian)];
        _sliceMeans.AsSpan(0, sorted.Length).CopyTo(sorted);
        sorted.Sort();
        return (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2;
    }
}
