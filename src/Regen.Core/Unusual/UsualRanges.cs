using Regen.State;

namespace Regen.Unusual;

/// <summary>A stretch of numbers. It is empty while <paramref name="Low"/> is above <paramref name="High"/>.</summary>
internal readonly record struct ValueRange(double Low, double High)
{
    public double Width => High - Low;

    /// <summary>1 if the value is more than <paramref name="margin"/> above the range, -1 if as far below it, and else 0.</summary>
    public int SideOf(double value, double margin) => Low > High ? 0 : value > High + margin ? 1 : value < Low - margin ? -1 : 0;

    public double DistanceTo(double value) => Math.Max(0, Math.Max(value - High, Low - value));

    public ValueRange Joined(ValueRange other) => new(Math.Min(Low, other.Low), Math.Max(High, other.High));
}

/// <summary>
/// The lowest and highest value that each feature of a series took in each of its last 14 days. A young series has shorter periods in
/// place of days: whenever eight are complete, they are merged in pairs, until a period is a day long.
/// </summary>
internal sealed class UsualRanges : IStateful
{
    public const int Days = 14;

    private const long FirstPeriodTicks = TimeSpan.TicksPerDay / 1024;
    private const int ShortPeriodsBeforeMerge = 8;

    // With fewer periods than this, leaving out the most extreme one would leave too little.
    private const int PeriodsToTrim = 4;

    // For each period, oldest first and the open one last: each feature's lowest value and its highest. Floats halve the size.
    private const int PeriodLength = 2 * Features.Count;
    private readonly float[] _extremes = new float[(Days + 1) * PeriodLength];
    private int _complete;
    private long _periodTicks = FirstPeriodTicks;
    private long _periodStart;

    public UsualRanges() => StartPeriod();

    /// <summary>When the open period is due to end, as an age of the series.</summary>
    public long PeriodEnd => _periodStart + _periodTicks;

    /// <summary>What the feature has done in the open period.</summary>
    public ValueRange Open(Feature feature) => Of(feature, _complete);

    /// <summary>What is usual. Once there are days, the most extreme one is left out, so that one incident does not widen it.</summary>
    public ValueRange Usual(Feature feature) => Past(feature, trim: _periodTicks == TimeSpan.TicksPerDay);

    /// <summary>The range without its most extreme period, even in a young series.</summary>
    public ValueRange Trimmed(Feature feature) => Past(feature, trim: true);

    public void Add(Feature feature, double value)
    {
        // Rounded outwards, so that the range always holds the value.
        float rounded = (float)value;
        Span<float> pair = Period(_complete).Slice(2 * (int)feature, 2);
        pair[0] = Math.Min(pair[0], rounded > value ? MathF.BitDecrement(rounded) : rounded);
        pair[1] = Math.Max(pair[1], rounded < value ? MathF.BitIncrement(rounded) : rounded);
    }

    public void EndPeriod(long age)
    {
        _periodStart = age - ((age - _periodStart) % _periodTicks);
        _complete++;
        if (_periodTicks < TimeSpan.TicksPerDay && _complete == ShortPeriodsBeforeMerge)
        {
            MergePairs();
        }
        else if (_complete > Days)
        {
            _extremes.AsSpan(PeriodLength).CopyTo(_extremes);
            _complete--;
        }

        StartPeriod();
    }

    public void Sync(StateCodec state)
    {
        state.Sync(1, _extremes.AsSpan());
        state.Sync(2, ref _complete);
        state.Sync(3, ref _periodTicks);
        state.Sync(4, ref _periodStart);
    }

    private Span<float> Period(int period) => _extremes.AsSpan(period * PeriodLength, PeriodLength);

    private ValueRange Of(Feature feature, int period) => new(Period(period)[2 * (int)feature], Period(period)[(2 * (int)feature) + 1]);

    private ValueRange Past(Feature feature, bool trim)
    {
        ValueRange widest = new(double.PositiveInfinity, double.NegativeInfinity);
        ValueRange second = widest;
        int periods = 0;
        for (int period = 0; period < _complete; period++)
        {
            ValueRange range = Of(feature, period);
            second = second.Joined(new(Math.Max(widest.Low, range.Low), Math.Min(widest.High, range.High)));
            widest = widest.Joined(range);
            periods += range.Low <= range.High ? 1 : 0;
        }

        return trim && periods >= PeriodsToTrim ? second : widest;
    }

    private void StartPeriod()
    {
        Span<float> open = Period(_complete);
        for (int i = 0; i < PeriodLength; i += 2)
        {
            (open[i], open[i + 1]) = (float.PositiveInfinity, float.NegativeInfinity);
        }
    }

    private void MergePairs()
    {
        _complete /= 2;
        _periodTicks *= 2;
        for (int period = 0; period < _complete; period++)
        {
            Span<float> merged = Period(period), first = Period(2 * period), second = Period((2 * period) + 1);
            for (int i = 0; i < PeriodLength; i += 2)
            {
                merged[i] = Math.Min(first[i], second[i]);
                merged[i + 1] = Math.Max(first[i + 1], second[i + 1]);
            }
        }
    }
}
