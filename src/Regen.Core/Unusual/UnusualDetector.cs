using Regen.State;

namespace Regen.Unusual;

/// <summary>
/// Says when a series goes beyond what it has done lately: when one of its <see cref="Feature"/>s leaves its usual range by a margin.
/// Its state has a fixed size, under 1 KB. The constants were chosen on the series that docs/unusual.md names.
/// </summary>
/// <param name="watchedSide">1 to watch only for high values, -1 for low ones, and 0 for both.</param>
internal sealed class UnusualDetector(int watchedSide) : IStateful
{
    // The margin is this share of the usual range's width. A short past has shown less of what is usual, so two more shares are added.
    // One is as large at a hundred readings, and the other at the age of a day. Both shrink in proportion as the past grows,
    // but in the first day the second follows this power of the age, so that a series of a few minutes can still be judged.
    private const double MarginShare = 0.1;
    private const double FewReadings = 100;
    private const double AgePower = 2.0 / 3;

    // An earlier incident widens the range. It does not hide one that is this many margins beyond the other periods.
    private const double ExtremeMargins = 10;

    // A few minutes can be much steadier than the series is. So the margin is at least a share of the level: this time over the series'
    // age, which is 8% after an hour, and never more than the largest share.
    private const double YouthTicks = 5 * TimeSpan.TicksPerMinute;
    private const double LargestLevelShare = 0.25;

    // An incident is over after this many usual readings, within these times.
    private const int ReadingsToClear = 4;
    private const long ShortestClearTicks = 2 * TimeSpan.TicksPerMinute;
    private const long LongestClearTicks = TimeSpan.TicksPerHour;

    // A period's end waits this long for an incident to end, so that the incident does not at once become usual.
    private const long LongestOverdueTicks = TimeSpan.TicksPerHour;

    private readonly Readings _readings = new();
    private readonly Features _features = new();
    private readonly UsualRanges _ranges = new();
    private long _lastUnusualAge;
    private int _usualReadings;
    private long? _lastUnwatchedAge;

    /// <summary>Why the series is unusual, or null while it is not.</summary>
    public Surprise? Surprise { get; private set; }

    public bool IsFiring => Surprise is not null;

    /// <summary>Whether the series has a long enough past to be judged.</summary>
    public bool IsReady => _features.Seen > Features.Window;

    /// <summary>The latest reading.</summary>
    public double Reading => _features[Feature.Value];

    private long Age => _readings.Age;

    /// <summary>Takes a value, and says whether it completed a reading. Nothing changes between readings.</summary>
    public bool Add(long utcTicks, double value)
    {
        if (!double.IsFinite(value) || _readings.Add(utcTicks, value) is not { } reading)
        {
            return false;
        }

        if (Age >= _ranges.PeriodEnd + (IsFiring ? LongestOverdueTicks : 0))
        {
            _ranges.EndPeriod(Age);

            // The new period starts where the last one ended, or else a slow drift would seem to leap.
            if (!IsFiring)
            {
                Remember();
            }
        }

        _features.Add(reading);
        bool isUnusual = false;
        foreach (Feature feature in Features.All)
        {
            isUnusual |= _features.SeenOf(feature) > Features.Window && Judge(feature);
        }

        Remember();
        (_lastUnusualAge, _usualReadings) = isUnusual ? (Age, 0) : (_lastUnusualAge, Math.Min(_usualReadings + 1, ReadingsToClear));
        long clearTicks = _usualReadings == ReadingsToClear ? ShortestClearTicks : LongestClearTicks;
        Surprise = Age - _lastUnusualAge >= clearTicks ? null : Surprise;
        return true;
    }

    public void Sync(StateCodec state)
    {
        state.Sync(1, _readings);
        state.Sync(2, _features);
        state.Sync(3, _ranges);
        state.Sync(4, ref _lastUnusualAge);
        state.Sync(5, ref _usualReadings);
        state.Sync(6, ref _lastUnwatchedAge);
        Surprise = state.Has(7, IsFiring) ? Surprise ?? new() : null;
        state.Sync(7, Surprise);
    }

    private void Remember()
    {
        foreach (Feature feature in Features.All)
        {
            if (_features.SeenOf(feature) > 0)
            {
                _ranges.Add(feature, _features[feature]);
            }
        }
    }

    /// <summary>Whether this feature starts an incident, or keeps one going.</summary>
    private bool Judge(Feature feature)
    {
        bool isLevel = feature is Feature.Value or Feature.Mean;
        if (IsFiring && !isLevel)
        {
            // A recovery is a jump too.
            return false;
        }

        ValueRange usual = _ranges.Usual(feature);
        double margin = Margin(feature, usual, 1);

        // To start an incident, a feature must also pass what it has done in this period, so that a slow drift pages nobody.
        int side = SideOf(feature, IsFiring ? usual : usual.Joined(_ranges.Open(feature)), margin);
        if (side == 0 && isLevel)
        {
            usual = _ranges.Trimmed(feature);
            side = SideOf(feature, usual, Margin(feature, usual, ExtremeMargins));
        }

        if (side == 0 || !IsWatched(feature, side))
        {
            return false;
        }

        Surprise ??= new()
        {
            Feature = feature,
            Side = side,
            Size = feature == Feature.Jump ? _features.MeanBefore : _features[feature],
            Usual = feature == Feature.Jump ? _ranges.Usual(Feature.Value) : usual,
            Reading = Reading,
            PastTicks = Age,
        };
        return true;
    }

    private int SideOf(Feature feature, ValueRange range, double margin)
    {
        int side = range.SideOf(_features[feature], margin);
        return feature switch
        {
            // The mean stays high for a while after a recovery. The reading, when it is under half as far out, shows that it is over.
            Feature.Mean => range.SideOf(Reading, Math.Max(margin, range.DistanceTo(_features[feature]) / 2)) == side ? side : 0,

            // One large step, such as the end of a nightly job, does not make a series erratic.
            Feature.Roughness => _features.IsMostlyOneStep ? 0 : Math.Max(side, 0),
            _ => side,
        };
    }

    private double Margin(Feature feature, ValueRange usual, double multiple)
    {
        double days = (double)Age / TimeSpan.TicksPerDay;
        double forYouth = 1 / (days < 1 ? Math.Pow(days, AgePower) : days);
        double share = MarginShare * ((multiple * (1 + (FewReadings / _features.SeenOf(feature)))) + forYouth);
        double level = feature == Feature.Jump ? 1 : Math.Abs(_features.MeanBefore);
        return Math.Max(share * usual.Width, Math.Min(YouthTicks / Age, LargestLevelShare) * level);
    }

    private bool IsWatched(Feature feature, int side)
    {
        if (watchedSide == 0 || feature == Feature.Roughness)
        {
            return watchedSide == 0;
        }

        // A jump back from trouble on the other side is a recovery.
        _lastUnwatchedAge = side == watchedSide ? _lastUnwatchedAge : Age;
        return side == watchedSide && (feature != Feature.Jump || Age - _lastUnwatchedAge is null or > TimeSpan.TicksPerDay);
    }
}
