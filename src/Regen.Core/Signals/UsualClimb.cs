using Regen.State;

namespace Regen.Signals;

/// <summary>
/// How high and how fast a series has climbed in the last week before something emptied it, as a log rotation does. A climb that
/// stays within both will probably end in the same way. Levels are distances from the limit, so they shrink as the series climbs.
/// </summary>
internal sealed class UsualClimb : IStateful
{
    private const int DaysKept = 7;

    // Peaks and slopes vary from one climb to the next. A climb may use this share of the room that the usual peak leaves, and be
    // this much steeper than the steepest.
    private const double PeakMargin = 0.1;
    private const double SlopeMargin = 0.25;

    // A day that left under this share of the typical day's room had an incident, and must not hide the next one.
    private const double IncidentRoom = 0.5;

    private readonly List<Day> _days = [];
    private long _dayStart;

    // All of today; the climbs of today that have ended; and what the earlier days add up to.
    private Day _today = Day.Empty;
    private Day _ended = Day.Empty;
    private Day _usual = Day.Empty;

    /// <summary>Takes a reading, and says whether it is within what the series has done before.</summary>
    /// <param name="utcTicks">Its time.</param>
    /// <param name="room">Its distance from the limit.</param>
    /// <param name="speed">How fast that is shrinking; NaN if unknown.</param>
    public bool Add(long utcTicks, double room, double speed)
    {
        if (Math.Abs(utcTicks - _dayStart) >= TimeSpan.TicksPerDay)
        {
            StartDay(utcTicks);
        }

        (_today.Room, _today.Speed) = (Math.Min(_today.Room, room), double.MaxNumber(_today.Speed, speed));
        return room > _usual.Room && !(speed > _usual.Speed * (1 + SlopeMargin));
    }

    /// <summary>Notes that the series has been emptied, so that its climb so far was harmless.</summary>
    public void EndClimb()
    {
        _ended = _today with { Room = _today.Room * (1 - PeakMargin) };
        _usual = Usual();
    }

    public void Sync(StateCodec state)
    {
        state.SyncEach(3, _days);
        state.Sync(4, ref _dayStart);
        state.Sync(5, ref _today);
        state.Sync(6, ref _ended);
        state.Sync(7, ref _usual);
    }

    private void StartDay(long utcTicks)
    {
        if (double.IsFinite(_today.Room))
        {
            _days.Add(_today with { Room = Math.Min(_today.Room, _ended.Room) });
            _days.RemoveRange(0, Math.Max(0, _days.Count - DaysKept));
        }

        (_dayStart, _today, _ended) = (utcTicks, Day.Empty, Day.Empty);
        _usual = Usual();
    }

    private Day Usual()
    {
        Day[] days = [.. _days.Append(_ended).Where(day => double.IsFinite(day.Room)).OrderBy(day => day.Room)];
        Day[] calm = Array.FindAll(days, day => day.Room > Math.Max(0, IncidentRoom * days[days.Length / 2].Room));
        return calm is [] ? Day.Empty : new() { Room = calm[0].Room, Speed = calm.Max(day => day.Speed) };
    }

    /// <summary>The least room and the greatest speed of a stretch of time.</summary>
    private struct Day : IStateful
    {
        public double Room;
        public double Speed;

        public static Day Empty => new() { Room = double.PositiveInfinity };

        public void Sync(StateCodec state)
        {
            state.Sync(1, ref Room);
            state.Sync(2, ref Speed);
        }
    }
}
