using Regen.State;

namespace Regen.Signals;

/// <summary>How high a series goes before something empties it.</summary>
internal sealed class UsualPeak : IStateful
{
    private double _peak = double.NegativeInfinity;
    private double _highest = double.NegativeInfinity;

    /// <summary>Takes a reading, and says whether the series has come down from there before.</summary>
    public bool Add(long utcTicks, double value)
    {
        _peak = utcTicks > 0 && value < _highest ? _highest : _peak;
        _highest = Math.Max(_highest, value);
        return value < _peak;
    }

    public void Sync(StateCodec state)
    {
        state.Sync(1, ref _peak);
        state.Sync(2, ref _highest);
    }
}
