using Regen.State;

namespace Regen.Signals;

/// <summary>Turns the readings of a running total into its rise in a second.</summary>
internal sealed class CounterRate : IStateful
{
    // Of the last reading that was used.
    private long? _time;
    private double _total;

    /// <summary>The reading, with its rise in a second as the value. One that is missing stays as it is, to be counted.</summary>
    /// <returns>
    /// Null for the first reading, and for one that is no later than the previous. The next rise spans those, so nothing is lost.
    /// </returns>
    public Observation? Next(in Observation reading)
    {
        double total = reading.Value;
        if (!double.IsFinite(total))
        {
            return reading;
        }

        long time = reading.Time?.UtcTicks ?? throw new InvalidOperationException("A counter needs observations that have a Time.");
        if (_time is not { } previous || previous - time > TimeSpan.TicksPerHour)
        {
            // A clock that was once far ahead must not silence the counter for good.
            (_time, _total) = (time, total);
            return null;
        }

        if (time <= previous)
        {
            return null;
        }

        // A total that falls was reset to 0, and has counted up to its present value since.
        double rise = total < _total ? Math.Max(0, total) : total - _total;
        (_time, _total) = (time, total);
        return reading with { Value = rise / ((double)(time - previous) / TimeSpan.TicksPerSecond) };
    }

    public void Sync(StateCodec state)
    {
        state.Sync(1, ref _time);
        state.Sync(2, ref _total);
    }
}
