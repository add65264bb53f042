using Regen.State;

namespace Regen.Signals;

/// <summary>Turns the readings of a running total into its rise in a second.</summary>
internal sealed class CounterRate : IStateful
{
    // Of the last reading that was used.
    private long? _time;
    private double _total;

    /// <summary>The rise in a second since the previous reading.</summary>
    /// <returns>
    /// NaN for the first reading, for one that is missing, and for one that is no later than the previous. Those are passed over,
    /// so the next rise spans them and nothing is lost.
    /// </returns>
    public double Next(long utcTicks, double total)
    {
        if (!double.IsFinite(total) || utcTicks <= _time)
        {
            // A clock that was once far ahead must not silence the counter for good.
            (_time, _total) = double.IsFinite(total) && _time - utcTicks > TimeSpan.TicksPerHour ? (utcTicks, total) : (_time, _total);
            return double.NaN;
        }

        // A total that falls was reset to 0, and has counted up to its present value since.
        double rise = total < _total ? Math.Max(0, total) : total - _total;
        double seconds = (double?)(utcTicks - _time) / TimeSpan.TicksPerSecond ?? double.NaN;
        (_time, _total) = (utcTicks, total);
        return rise / seconds;
    }

    public void Sync(StateCodec state)
    {
        state.Sync(1, ref _time);
        state.Sync(2, ref _total);
    }
}
