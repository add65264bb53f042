using Regen.Input;
using Regen.State;

namespace Regen.Changes;

/// <summary>
/// Divides a series that has times into hours and days, counted from its first observation, so no time zone is needed. As each hour
/// closes, it looks for a daily cycle and for a shift from the usual day. It lasts through all the epochs, and takes at most 5 KB.
/// </summary>
/// <param name="start">The time of the first observation, in ticks.</param>
/// <param name="isRatio">Whether the weights are denominators.</param>
internal sealed class Calendar(long start, bool isRatio) : IStateful
{
    private const int HoursBetweenReviews = 12;

    private readonly Hours _hours = new();
    private readonly DayBlocks _days = new();
    private long _start = start;
    private long _latestTime;
    private OpenHour _hour = new(0);
    private DayBlock _today;
    private UsualDay _usual;
    private Expectation _expected;

    // Whether a change was found while the cycle was known. Such a change is real, so the epochs are never merged.
    private bool _hasRealChange;

    // Where the first hour that speaks for a shift began and ended; or, before it has closed, where its first unexpected slice was.
    private long? _suspectedFrom;
    private long _suspectedHourEnd;

    /// <summary>Whether the series has a daily cycle.</summary>
    public bool IsCyclic => _expected.IsCyclic;

    /// <summary>What the cycle accounts for in the open hour.</summary>
    public Expectation Expected => _expected;

    /// <summary>While a shift is suspected: how many observations of the series come before those that speak for it.</summary>
    public long? SuspectedFrom => _suspectedFrom;

    /// <summary>The range of the hours' means in the latest days.</summary>
    public double HourlyRange => _hours.SortedMeans(0, _hours.Count) is [var lowest, .., var highest] ? highest - lowest : 0;

    private long HourEnd => _start + ((_hours.Count + 1) * TimeSpan.TicksPerHour);

    /// <summary>
    /// Whether the observations up to so many include the latest hours, and those are well on their way to being a shift.
    /// </summary>
    public bool EndsUnlikeUsualDay(long until) => _usual.IsDoubtful && until >= _hour.From + Math.Max(1, _hour.Count);

    /// <summary>How many of some times, which never fall, are in the open hour.</summary>
    public int CountInHour(ReadOnlySpan<long> times) =>
        times[^1] < HourEnd && !times.Contains(0) ? times.Length : times.IndexOfAnyExceptInRange(1, HourEnd - 1);

    /// <summary>Takes observations of the open hour, which come after so many of the series.</summary>
    public void Add(in Batch batch, long position)
    {
        _hour = _hour.Count == 0 ? new(position) : _hour;
        int unexpected = _hour.Add(batch, isRatio, _expected);
        _suspectedFrom ??= unexpected < 0 ? null : position + unexpected;
        _latestTime = batch.Times[^1];
    }

    /// <summary>Closes the hours before a time. Returns what they show, or null if the time is in the open hour.</summary>
    /// <param name="time">That of the next observation.</param>
    /// <param name="position">How many observations come before it.</param>
    public CalendarNews? Advance(long time, long position)
    {
        if (time < HourEnd)
        {
            return null;
        }

        (long closed, long next) = (_hours.Count, (time - _start) / TimeSpan.TicksPerHour);
        _hours.Add(_hour.Close());
        Change? shift = WeighHour(position);
        _today = Today(position);
        if (next / Hours.InADay > closed / Hours.InADay)
        {
            _days.Add(_today);
            _today = default;
        }

        _hour = new(position);
        _hours.SkipTo(next);
        bool isReviewed = next / HoursBetweenReviews > closed / HoursBetweenReviews && next >= 2 * Hours.InADay;
        if (isReviewed)
        {
            _expected.IsCyclic = DailyCycle.IsIn(_hours, IsCyclic);
            _usual.MeasureSwing(_hours);
        }

        Expect();
        bool mayMerge = isReviewed && IsCyclic && !_hasRealChange && _days.All[0].From == 0;
        return new(shift, mayMerge && DailyCycle.HasAlwaysHeld(_hours));
    }

    /// <summary>How many of the latest values are after the shift that has been found.</summary>
    /// <param name="latest">The values that were held back.</param>
    /// <param name="position">How many observations of the series come before their end.</param>
    public int Place(ReadOnlySpan<double> latest, long position)
    {
        // The shift began in the first hour that spoke for it, or in the one before if that had too little of it.
        long first = position - latest.Length, from = _suspectedFrom ?? position;
        int start = (int)Math.Max(0, from - Math.Min(_suspectedHourEnd - from, Cuts.Backlog.Usual) - first);
        int end = (int)Math.Max(0, _suspectedHourEnd - first);
        return latest.Length - start - Placement.BestSplit(latest[start..end], _usual.Suspected);
    }

    /// <summary>An epoch begins. Call <see cref="Expect"/> once the observations that were held back have been added to it.</summary>
    public void StartEpoch(Change change)
    {
        // The hours that showed a daily shift are all of the new level, and the other tests are not to divide them again.
        bool isDaily = change.Kind == ChangeKind.DailyShift;
        _usual.StartEpoch(_hours.Count + (isDaily ? 0 : 1));
        _hasRealChange |= IsCyclic || isDaily;
        _expected = !IsCyclic ? default : isDaily || _expected == Expectation.Anything ? Expectation.Anything : Expectation.Unknown;
        _suspectedFrom = null;
    }

    /// <summary>The epochs so far count as one.</summary>
    public void MergeEpochs()
    {
        _usual.StartEpoch(0);
        _usual.MeasureSwing(_hours);
        _suspectedFrom = null;
        Expect();
    }

    /// <summary>Works out <see cref="Expected"/> for the open hour.</summary>
    public void Expect() => _expected = IsCyclic ? _usual.Expect(_hours) : default;

    /// <summary>The whole days among the observations after so many of the series, and up to so many.</summary>
    public List<DayBlock> WholeDays(long from, long until)
    {
        // A day is whole once its last value has come, though only the next value would close it.
        DayBlock today = Today(_hour.From + _hour.Count);
        long elapsed = (_latestTime - _start) % TimeSpan.TicksPerDay, count = today.Until - today.From;
        bool isOver = count > 1 && elapsed + (elapsed / (count - 1)) >= TimeSpan.TicksPerDay;
        return [.. _days.All.Concat(isOver ? [today] : []).Where(day => day.From >= from && day.Until <= until && day.Weight > 0)];
    }

    public void Sync(StateCodec state)
    {
        state.Sync(1, ref _start);
        state.Sync(2, ref _latestTime);
        state.Sync(3, ref _hour);
        if (state.Has(4, _hours.Count > 0))
        {
            state.Sync(4, _hours);
            state.Sync(5, _days);
            state.Sync(6, ref _today);
            state.Sync(7, ref _expected);
            state.Sync(8, ref _hasRealChange);
            state.Sync(9, ref _suspectedFrom);
            state.Sync(10, ref _suspectedHourEnd);
        }

        state.Sync(11, ref _usual);
    }

    /// <summary>The open day, with the open hour.</summary>
    private DayBlock Today(long position) =>
        new(_today.Days == 0 ? _hour.From : _today.From, position, 1, _today.Sum + _hour.Sum, _today.Weight + _hour.Weight);

    private Change? WeighHour(long position)
    {
        int before = _usual.Suspected;
        bool isShift = _usual.Add(_hours, IsCyclic);
        if (_usual.Suspected != before)
        {
            (_suspectedFrom, _suspectedHourEnd) = (_hour.From, position);
        }

        _suspectedFrom = _usual.Suspected == 0 ? null : _suspectedFrom;
        return isShift ? new(ChangeKind.DailyShift, _usual.Suspected) : null;
    }
}

/// <summary>What the hours that have just closed show.</summary>
/// <param name="Shift">A lasting shift from the usual day, if they complete one.</param>
/// <param name="ExplainsEarlierChanges">Whether the series has a cycle that accounts for all the changes that were found in it.</param>
internal readonly record struct CalendarNews(Change? Shift, bool ExplainsEarlierChanges);
