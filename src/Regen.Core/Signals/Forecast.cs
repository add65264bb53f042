using Regen.State;

namespace Regen.Signals;

/// <summary>
/// What a rule on <c>growth</c> or <c>time-to</c> looks at: how the value is moving now, from a straight line through its latest
/// readings. The interval of those statistics is about the long run, and would hide a runaway.
/// </summary>
internal sealed class Forecast : IStateful
{
    // A fall means that something has emptied the series if it is so many times the typical rise of one reading, which noise is not.
    // It must also be over the first share of the room that it leaves, and the second share is always enough.
    private const double EmptiedRises = 10;
    private const double LeastEmptied = 0.1;
    private const double SurelyEmptied = 0.3;

    // The typical rise is a moving average over about so many readings.
    private const double RiseMemory = 100;

    // A backlog turns within minutes. A disk's bursts of writing need longer to even out.
    private static readonly TimeSpan ShortSpan = TimeSpan.FromMinutes(5);
    private static readonly TimeSpan LongSpan = TimeSpan.FromHours(1);

    // The long line is slow to see a disk that fills within minutes. The short one is believed only about a limit as near as this.
    private static readonly TimeSpan ShortReach = TimeSpan.FromMinutes(15);

    private readonly double? _limit;
    private readonly RecentLine _short = new(ShortSpan);
    private readonly RecentLine _long = new(LongSpan);
    private readonly UsualClimb _usual = new();
    private double? _first;

    // The least room since the series was last emptied, and all the room that emptying has given back.
    private double _leastRoom = double.PositiveInfinity;
    private double _freed;

    private double? _latestRoom;
    private double _typicalRise;

    private Forecast(double? limit) => _limit = limit;

    /// <summary>Null unless the statistic is <c>growth</c> or <c>time-to</c>.</summary>
    public static Forecast? For(Statistic statistic) => statistic.Kind switch
    {
        StatisticKind.Growth => new(limit: null),
        StatisticKind.TimeTo => new(statistic.Parameter),
        _ => null,
    };

    /// <summary>Takes a reading, and gives the statistic as it is now: NaN while that is unknown, and infinity for never.</summary>
    public double Add(long utcTicks, double value)
    {
        if (!double.IsFinite(value))
        {
            return double.NaN;
        }

        if (_limit is { } level)
        {
            return SecondsLeft(utcTicks, new Limit(level, _first ??= value).RoomAt(value));
        }

        _short.Add(utcTicks, value);
        return _short.Slope;
    }

    public void Sync(StateCodec state)
    {
        state.Sync(1, _short);
        if (_limit is not null)
        {
            state.Sync(2, _usual);
            state.Sync(3, ref _first);
            state.Sync(4, _long);
            state.Sync(5, ref _leastRoom);
            state.Sync(6, ref _freed);
            state.Sync(7, ref _latestRoom);
            state.Sync(8, ref _typicalRise);
        }
    }

    private double SecondsLeft(long utcTicks, double room)
    {
        _typicalRise += (Math.Max(0, (_latestRoom ?? room) - room) - _typicalRise) / RiseMemory;
        _latestRoom = room;
        if (room > 0 && room - _leastRoom > Math.Clamp(EmptiedRises * _typicalRise, LeastEmptied * room, SurelyEmptied * room))
        {
            _usual.EndClimb(_leastRoom, room);
            (_freed, _leastRoom) = (_freed + room - _leastRoom, room);
        }

        // The lines follow the room that has been used, whatever was given back. Otherwise a rotation would hide a runaway for an hour.
        _leastRoom = Math.Min(_leastRoom, room);
        _short.Add(utcTicks, _freed - room);
        _long.Add(utcTicks, _freed - room);
        if (_usual.Add(utcTicks, room, _long.Slope))
        {
            return _usual.SecondsForPeaks;
        }

        double soon = Limit.SecondsToUse(room, _short.Slope), later = Limit.SecondsToUse(room, _long.Slope);
        return soon < ShortReach.TotalSeconds ? Math.Min(soon, later) : later;
    }
}
