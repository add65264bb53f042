using Regen.State;

namespace Regen.Signals;

/// <summary>The least-squares line through the latest readings. It keeps one mean for each thirtieth of its span.</summary>
internal sealed class RecentLine(TimeSpan span) : IStateful
{
    private const int Parts = 30;

    // So many are kept however old they are, so that a series with a reading every hour has a line too.
    private const int FewestPoints = 4;

    private readonly List<Point> _points = [];
    private long _latest;

    // The last point is still being filled.
    private Point _open;

    /// <summary>The change in a second, up to the last finished part; NaN while there are too few.</summary>
    public double Slope { get; private set; } = double.NaN;

    public void Add(long utcTicks, double value)
    {
        if (_latest - utcTicks > span.Ticks)
        {
            // The clock has gone back, or was wrong before.
            _points.Clear();
            (_open, _latest, Slope) = (default, utcTicks, double.NaN);
        }

        _latest = Math.Max(_latest, utcTicks);
        if (_open.Count > 0 && _latest - _open.Start >= span.Ticks / Parts)
        {
            _points.Add(_open);
            _open = default;
            while (_points.Count > FewestPoints && _latest - _points[0].Start > span.Ticks)
            {
                _points.RemoveAt(0);
            }

            Slope = Fit();
        }

        _open.Add(_latest, value);
    }

    public void Sync(StateCodec state)
    {
        state.SyncEach(1, _points);
        state.Sync(2, ref _open);
        state.Sync(3, ref _latest);
        Slope = state.Synced(4, Slope);
    }

    private double Fit()
    {
        if (_points.Count < FewestPoints)
        {
            return double.NaN;
        }

        // Measured from the first point, so that a flat series has a slope of exactly 0.
        (long origin, double level) = (_points[0].Start, _points[0].Value);
        double middle = _points.Average(point => point.SecondsSince(origin));
        double moment = _points.Sum(point => (point.SecondsSince(origin) - middle) * (point.Value - level));
        return moment / _points.Sum(point => Math.Pow(point.SecondsSince(origin) - middle, 2));
    }

    /// <summary>The mean time and value of some consecutive readings.</summary>
    private struct Point : IStateful
    {
        public long Start;
        public long Count;
        public double TicksAfterStart;
        public double Value;

        public readonly double SecondsSince(long origin) => (Start - origin + TicksAfterStart) / TimeSpan.TicksPerSecond;

        public void Add(long time, double value)
        {
            Start = Count++ == 0 ? time : Start;
            TicksAfterStart += (time - Start - TicksAfterStart) / Count;
            Value += (value - Value) / Count;
        }

        public void Sync(StateCodec state)
        {
            state.Sync(1, ref Start);
            state.Sync(2, ref Count);
            state.Sync(3, ref TicksAfterStart);
            state.Sync(4, ref Value);
        }
    }
}
