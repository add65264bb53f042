using Regen.State;

namespace Regen.Signals;

/// <summary>
/// What a rule on <c>growth</c> or <c>time-to</c> looks at: how the value is moving now, from a straight line through its latest
/// readings. The interval of those statistics is about the long run, and would hide a runaway.
/// </summary>
internal sealed class Forecast : IStateful
{
    // A backlog turns within minutes. A disk's bursts of writing need longer to even out.
    private static readonly TimeSpan GrowthSpan = TimeSpan.FromMinutes(5);
    private static readonly TimeSpan TimeToSpan = TimeSpan.FromHours(1);

    private readonly double? _limit;
    private readonly RecentLine _line;
    private readonly UsualPeak _peak = new();
    private double? _first;

    private Forecast(double? limit) => (_limit, _line) = (limit, new(limit is null ? GrowthSpan : TimeToSpan));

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

        _line.Add(utcTicks, value);
        if (_limit is not { } level)
        {
            return _line.Slope;
        }

        var limit = new Limit(level, _first ??= value);
        bool isUsual = _peak.Add(utcTicks, limit.Direction * value);
        return limit.SecondsFrom(value, isUsual ? 0 : _line.Slope);
    }

    public void Sync(StateCodec state)
    {
        state.Sync(1, _line);
        state.Sync(2, _peak);
        state.Sync(3, ref _first);
    }
}
