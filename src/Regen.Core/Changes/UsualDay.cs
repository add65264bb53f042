using Regen.State;

namespace Regen.Changes;

/// <summary>
/// Knows what is usual for each hour of the day in the present epoch, and finds a lasting shift from it. What is usual runs from the
/// second lowest to the second highest of the earlier days at that hour, so one incident does not widen it. A CUSUM adds up how far each
/// hour lies outside that. Until the epoch has two days of its own, the days before it are used, moved to its level.
/// </summary>
/// <remarks>The constants were chosen on Microsoft's series of a value a minute, whose weekends should not count as changes.</remarks>
internal struct UsualDay : IStateful
{
    private const int FewestDays = 2;

    // With fewer days the extremes are used, since the second highest could be a usual value.
    private const int FewestToTrim = 4;

    // Distances are in swings. A swing is the range of the hours' means, without this share at each end.
    private const double SwingTrim = 0.1;

    // The swing counts as at least this share of the level, or the slightest drift of a flat series would be a change.
    private const double LeastSwing = 0.1;

    // An hour adds its distance less the allowance, but at most 1, so a shift takes at least as many hours as the limit.
    private const double Allowance = 0.15;
    private const double Limit = 6;

    // A series has not shown its weekend until it is a week old.
    private const double FirstWeekAllowance = 0.5;

    // Without a cycle, the hour of the day says little, and a queue's long busy period must not count. The limit is this many times higher.
    private const double PlainFactor = 3;

    // A slice is unusual if it is beyond its hour's usual slices by this share of their range.
    private const double SliceMargin = 0.25;

    // The number of the epoch's first whole hour.
    private long _since;
    private double _swing;

    // The CUSUM: positive for a rise, and negative for a fall.
    private double _sum;

    // Over the epoch's first hours: their count, the sum of their means, and the sums of the bounds of what was usual before it.
    private double _ownHours;
    private double _ownSum;
    private double _oldLowSum;
    private double _oldHighSum;

    /// <summary>1 or −1 while the latest hours are above or below what is usual, and otherwise 0.</summary>
    public readonly int Suspected => Math.Sign(_sum);

    /// <summary>Whether a shift is at least a third of the way to being found.</summary>
    public readonly bool IsDoubtful => Math.Abs(_sum) > Limit / 3;

    /// <summary>Begins an epoch whose first whole hour has this number.</summary>
    public void StartEpoch(long since) => this = new() { _since = since, _swing = _swing };

    /// <summary>Measures the swing anew, if the epoch has enough days; or if it is not known yet, on all the hours.</summary>
    public void MeasureSwing(Hours hours)
    {
        bool hasOwnDays = hours.Count - _since >= FewestDays * Hours.InADay;
        if (_sum == 0 && (hasOwnDays || _swing == 0) && hours.SortedMeans(hasOwnDays ? _since : 0, hours.Count) is [_, ..] means)
        {
            int trimmed = (int)(SwingTrim * means.Count);
            double swing = Math.Max(means[^(1 + trimmed)] - means[trimmed], LeastSwing * Math.Abs(means[means.Count / 2]));
            (_swing, _ownHours) = (swing, hasOwnDays ? 0 : _ownHours);
        }
    }

    /// <summary>
    /// Weighs the hour that has just closed. Returns whether it completes a shift, in the <see cref="Suspected"/> direction.
    /// </summary>
    public bool Add(Hours hours, bool isCyclic)
    {
        long number = hours.Count - 1;
        double mean = hours[number].Mean;
        if (number < _since || !double.IsFinite(mean))
        {
            return false;
        }

        (double low, double high) = Usual(hours, number, ofSlices: false);
        if (_swing > 0 && low <= high)
        {
            double swing = _swing * (_ownHours > 0 && _oldLowSum > 0 ? Math.Max(1, _ownSum / _oldHighSum) : 1);
            double allowance = number < 7 * Hours.InADay ? FirstWeekAllowance : Allowance;
            double rise = Math.Max(0, _sum) + Math.Clamp(((mean - high) / swing) - allowance, -1, 1);
            double fall = Math.Max(0, -_sum) + Math.Clamp(((low - mean) / swing) - allowance, -1, 1);
            _sum = rise > Math.Max(0, fall) ? rise : -Math.Max(0, fall);
        }

        if (_sum == 0 && number - _since < FewestDays * Hours.InADay && RangeOver(hours, number, 0, _since, false) is { } old)
        {
            (_ownHours, _ownSum, _oldLowSum, _oldHighSum) = (_ownHours + 1, _ownSum + mean, _oldLowSum + old.Low, _oldHighSum + old.High);
        }

        return Math.Abs(_sum) >= Limit * (isCyclic ? 1 : PlainFactor);
    }

    /// <summary>What the cycle accounts for in the open hour.</summary>
    public readonly Expectation Expect(Hours hours)
    {
        (double low, double high) = Usual(hours, hours.Count, ofSlices: true);
        double margin = SliceMargin * Math.Max(high - low, _swing);
        return low <= high ? new(true, low - margin, high + margin) : Expectation.Unknown;
    }

    public void Sync(StateCodec state)
    {
        state.Sync(1, ref _since);
        state.Sync(2, ref _swing);
        state.Sync(3, ref _sum);
        state.Sync(4, ref _ownHours);
        state.Sync(5, ref _ownSum);
        state.Sync(6, ref _oldLowSum);
        state.Sync(7, ref _oldHighSum);
    }

    /// <summary>The range at an hour's time of day, over the days between two hours; null if they are too few.</summary>
    private static (double Low, double High)? RangeOver(Hours hours, long number, long from, long until, bool ofSlices)
    {
        var extremes = new Extremes();
        for (long earlier = number - Hours.InADay; earlier >= Math.Max(from, hours.First); earlier -= Hours.InADay)
        {
            var around = hours.Around(earlier);
            if (earlier < until && double.IsFinite(around.LowestMean))
            {
                extremes.Add(ofSlices ? around.Lowest : around.LowestMean, ofSlices ? around.Highest : around.HighestMean);
            }
        }

        return extremes.Count < FewestDays ? null : extremes.Count < FewestToTrim ? extremes.Outermost : extremes.Second;
    }

    /// <summary>The usual range of an hour's mean, or of its slices' means; NaN if that is not known.</summary>
    private readonly (double Low, double High) Usual(Hours hours, long number, bool ofSlices)
    {
        if (RangeOver(hours, number, _since, number, ofSlices) is { } own)
        {
            return own;
        }

        if (_ownHours == 0 || RangeOver(hours, number, 0, _since, ofSlices) is not var (low, high))
        {
            return (double.NaN, double.NaN);
        }

        // The change may have added to the old level or multiplied it, so the range allows for both.
        (double added, double addedHigh) = (low + ((_ownSum - _oldHighSum) / _ownHours), high + ((_ownSum - _oldLowSum) / _ownHours));
        return _oldLowSum > 0 && _ownSum >= 0
            ? (Math.Min(added, low * _ownSum / _oldHighSum), Math.Max(addedHigh, high * _ownSum / _oldLowSum))
            : (added, addedHigh);
    }
}
