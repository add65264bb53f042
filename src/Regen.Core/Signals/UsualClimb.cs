using MathNet.Numerics.Statistics;
using Regen.State;

namespace Regen.Signals;

/// <summary>
/// From where, how high and how fast a series has climbed in the last week before something emptied it, as a log rotation does.
/// A climb that stays within all three will probably end in the same way. Levels are given as room: the distance from the limit.
/// </summary>
internal sealed class UsualClimb : IStateful
{
    private const int DaysKept = 7;
    private const int FewestDaysForTrend = 3;

    // Rotations go on during a runaway, so the latest hours do not yet say what is usual.
    private const int HoursInDoubt = 3;

    // Peaks and slopes vary from one climb to the next. A climb may use this share of the room that the usual peak leaves, and be
    // this much steeper than the steepest.
    private const double PeakMargin = 0.15;
    private const double SlopeMargin = 0.15;

    // A day that left under this share of the typical day's room had an incident, and must not hide the next one.
    private const double IncidentRoom = 0.5;

    // Each list ends with the stretch that is being filled. An hour moves to its day once it is no longer in doubt.
    private readonly List<Stretch> _hours = [];
    private readonly List<Stretch> _days = [];
    private Stretch _usual = Stretch.From(0);

    // The room with which the present climb began. Less than usual is the first sign of a leak that rotations do not free.
    private double _floor = double.PositiveInfinity;

    /// <summary>The seconds until the daily peaks reach the limit, if they go on rising as they have; otherwise infinity.</summary>
    public double SecondsForPeaks { get; private set; } = double.PositiveInfinity;

    /// <summary>Takes a reading, and says whether it is within what the series has done before.</summary>
    /// <param name="utcTicks">Its time.</param>
    /// <param name="room">Its distance from the limit.</param>
    /// <param name="speed">How fast that is shrinking; NaN if unknown.</param>
    public bool Add(long utcTicks, double room, double speed)
    {
        if (_hours is [] || Math.Abs(utcTicks - _hours[^1].Start) >= TimeSpan.TicksPerHour)
        {
            StartHour(utcTicks);
        }

        _hours[^1] = _hours[^1].With(Stretch.From(0) with { Room = room, Speed = speed });
        bool beganHigh = _usual.WasEmptied && _floor < _usual.Floor * (1 - PeakMargin);
        return !beganHigh && room > _usual.Room && !(speed > _usual.Speed * (1 + SlopeMargin));
    }

    /// <summary>Notes that the series has been emptied, after it had come so near to the limit, and has so much room now.</summary>
    public void EndClimb(double leastRoom, double room)
    {
        _hours[^1] = _hours[^1].With(new() { Room = leastRoom * (1 - PeakMargin), Floor = room });
        _floor = room;
        _usual = Usual();
    }

    public void Sync(StateCodec state)
    {
        state.SyncEach(1, _hours);
        state.SyncEach(2, _days);
        state.Sync(3, ref _usual);
        SecondsForPeaks = state.Synced(4, SecondsForPeaks);
        state.Sync(5, ref _floor);
    }

    private void StartHour(long utcTicks)
    {
        _hours.Add(Stretch.From(utcTicks));
        while (_hours.Count > HoursInDoubt + 1 || Math.Abs(utcTicks - _hours[0].Start) > (HoursInDoubt + 1) * TimeSpan.TicksPerHour)
        {
            if (_days is [] || Math.Abs(_hours[0].Start - _days[^1].Start) >= TimeSpan.TicksPerDay)
            {
                _days.Add(Stretch.From(_hours[0].Start));
                _days.RemoveRange(0, Math.Max(0, _days.Count - DaysKept - 1));
            }

            _days[^1] = _days[^1].With(_hours[0]);
            _hours.RemoveAt(0);
        }

        (_usual, SecondsForPeaks) = (Usual(), ExtendPeaks(utcTicks));
    }

    /// <summary>Extends the median of the slopes between any two whole days, which one bad day cannot move.</summary>
    private double ExtendPeaks(long now)
    {
        if (_days.Count <= FewestDaysForTrend)
        {
            return double.PositiveInfinity;
        }

        static double Seconds(long ticks) => (double)ticks / TimeSpan.TicksPerSecond;
        List<Stretch> days = _days[..^1];
        double speed = days
            .SelectMany((early, i) => days.Skip(i + 1).Select(late => (early.Room - late.Room) / Seconds(late.Start - early.Start)))
            .Median();

        // A rising day has its least room at its end. A line that has passed the limit while the series has not says nothing.
        double room = days.Select(day => day.Room - (speed * Seconds(now - day.Start - TimeSpan.TicksPerDay))).Median();
        return room > 0 ? Limit.SecondsToUse(room, speed) : double.PositiveInfinity;
    }

    private Stretch Usual()
    {
        // Until a climb that has ended is out of doubt, a new series has only its latest hours to go by.
        bool isNew = _days is [] or [{ WasEmptied: false }];
        IEnumerable<Stretch> ended = _hours.Take(isNew ? _hours.FindLastIndex(hour => hour.WasEmptied) + 1 : 0);
        Stretch[] days = isNew ? [_days.Concat(ended).Aggregate(Stretch.From(0), (all, next) => all.With(next))] : [.. _days];
        double typical = days.Select(day => day.Room).Order().ElementAt(days.Length / 2);
        return days.Where(day => day.Room > Math.Max(0, IncidentRoom * typical)).Aggregate(Stretch.From(0), (all, day) => all.With(day));
    }

    /// <summary>The least room and the greatest speed of an hour or a day.</summary>
    private struct Stretch : IStateful
    {
        public long Start;
        public double Room;
        public double Speed;

        /// <summary>The least room that emptying left; infinity if there was none.</summary>
        public double Floor;

        public readonly bool WasEmptied => double.IsFinite(Floor);

        public static Stretch From(long start) => new() { Start = start, Room = double.PositiveInfinity, Floor = double.PositiveInfinity };

        public readonly Stretch With(Stretch other) => this with
        {
            Room = Math.Min(Room, other.Room),
            Speed = double.MaxNumber(Speed, other.Speed),
            Floor = Math.Min(Floor, other.Floor),
        };

        public void Sync(StateCodec state)
        {
            state.Sync(1, ref Start);
            state.Sync(2, ref Room);
            state.Sync(3, ref Speed);
            state.Sync(4, ref Floor);
        }
    }
}
