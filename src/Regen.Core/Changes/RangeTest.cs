using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Regen.State;

namespace Regen.Changes;

/// <summary>
/// Finds the steps that anyone would see: the series jumps far outside its usual range, and stays there. It needs no reference, so it
/// works from an epoch's fourth slice. It also works on a series that swings so smoothly that the CUSUMs have very high limits.
/// </summary>
/// <remarks>
/// The epoch is divided into at most 16 periods, which are merged in pairs as it grows. The usual range runs from the second lowest of
/// their troughs to the second highest of their peaks, so one incident does not widen it. A level counts towards a peak or a trough only
/// if two slices in a row reach it, so spikes do not widen it either. The constants were chosen on the simulated series of the studies.
/// </remarks>
internal sealed class RangeTest : IStateful
{
    // The slices in a row that must lie outside the range: for a step so large that no queue makes it by chance, and for any other.
    private const int FewestWitnesses = 4;
    private const int MostWitnesses = 6;

    private const int MostPeriods = 16;

    // With fewer periods the extremes are used, since the second highest could be a usual value.
    private const int FewestToTrim = 6;

    // The noise within a slice is measured on this many slices. From then on the range says more.
    private const int NoiseSlices = 64;

    // A series that has not varied gives no range to measure by, so it must have lasted for some 100 values.
    private const int FewestConstant = 13;

    // A step is this many ranges. A series that has seen little of its range needs more: a young one the second number over its slices
    // after the first two, and an older one, whose single values are no longer looked at, the third over its slices.
    private const double Ranges = 1.6;
    private const double YouthRanges = 10;
    private const double LaterRanges = 200;

    // A young series whose peak is many times its trough has a long tail. Each multiple past the first number adds so many ranges.
    private const double UsualPeakToTrough = 1.3;
    private const double TailRanges = 2;
    private const double MostTailRanges = 6;

    // A queue's first busy period looks like a step. So a series that climbs there gradually, or has been at 0, needs this many steps.
    private const double QueueFactor = 5;

    // A step is abrupt if the first value to go this share of a step beyond the range has gone half of the whole way.
    private const double LeavingShare = 0.3;

    private readonly List<Period> _periods = [];
    private Period _open = Period.Empty;
    private long _periodLength = 1;
    private long _slices;
    private double _previous = double.NaN;

    // The highest and the lowest level that the latest two slices have both reached.
    private Period _held = Period.Empty;

    // Of the slices that the noise is measured on: the sum and the largest of their values' ranges, and the lowest value.
    private double _noiseSum;
    private double _largestNoise;
    private double _lowestValue = double.PositiveInfinity;

    // The latest value, and the latest that was the first to leave the range.
    private double _latestValue;
    private double _landing;

    // The slices that are outside the range: how many, negative if below; and their sum.
    private int _outside;
    private double _outsideSum;

    // The usual range, and how far beyond it a step up and a step down go. They are set as each period closes.
    private Period _usual = new(double.NegativeInfinity, double.PositiveInfinity);
    private double _rise;
    private double _fall;

    /// <summary>1 if the latest slice has shown a rise, −1 if a fall, and otherwise 0.</summary>
    public int Found { get; private set; }

    /// <summary>How many of the latest slices have shown that step.</summary>
    public int Witnesses { get; private set; }

    /// <summary>Whether slices must still be given one at a time, each after <see cref="AddValues"/>.</summary>
    public bool IsYoung => _slices < NoiseSlices;

    /// <summary>While the series is young: takes the values of the next slice.</summary>
    public void AddValues(ReadOnlySpan<double> values)
    {
        (double lowest, double highest) = (double.PositiveInfinity, double.NegativeInfinity);
        (double floor, double ceiling) = (_usual.Low - (LeavingShare * _fall), _usual.High + (LeavingShare * _rise));
        foreach (double value in values)
        {
            bool leavesRange = (value > ceiling && _latestValue <= ceiling) || (value < floor && _latestValue >= floor);
            (_landing, _latestValue) = (leavesRange ? value : _landing, value);
            (lowest, highest) = (Math.Min(lowest, value), Math.Max(highest, value));
        }

        _noiseSum += highest - lowest;
        _largestNoise = Math.Max(_largestNoise, highest - lowest);
        _lowestValue = Math.Min(_lowestValue, lowest);
    }

    /// <summary>Takes slices until one shows a step, and returns how many it took.</summary>
    [MethodImpl(Kernel.Hot)]
    public int Scan(ReadOnlySpan<double> means)
    {
        Found = 0;
        int taken = 0;
        while (taken < means.Length && Found == 0)
        {
            taken += SkipQuiet(means[taken..]);
            if (taken < means.Length)
            {
                Add(means[taken++]);
            }
        }

        return taken;
    }

    public void Sync(StateCodec state)
    {
        state.SyncEach(1, _periods);
        state.Sync(2, ref _open);
        state.Sync(3, ref _periodLength);
        state.Sync(4, ref _slices);
        state.Sync(5, ref _previous);
        state.Sync(6, ref _held);
        state.Sync(7, ref _noiseSum);
        state.Sync(8, ref _largestNoise);
        state.Sync(9, ref _lowestValue);
        state.Sync(10, ref _outside);
        state.Sync(11, ref _outsideSum);
        state.Sync(12, ref _usual);
        state.Sync(13, ref _rise);
        state.Sync(14, ref _fall);
        state.Sync(15, ref _latestValue);
        state.Sync(16, ref _landing);
    }

    /// <summary>The fast way to take slices that set no record in their period, and are not outside the range. Returns how many.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int SkipQuiet(ReadOnlySpan<double> means)
    {
        int most = _outside != 0 ? 0 : (int)Math.Min(means.Length, _periodLength - 1 - (_slices & (_periodLength - 1))), count = 0;
        (double low, double high) = (Math.Max(_open.Low, _usual.Low - (_fall / 2)), Math.Min(_open.High, _usual.High + (_rise / 2)));
        Vector256<double> lows = Vector256.Create(low), highs = Vector256.Create(high);
        for (; count + Vector256<double>.Count <= most; count += Vector256<double>.Count)
        {
            Vector256<double> four = Vector256.Create(means[count..]);
            if (!Vector256.GreaterThanOrEqualAll(four, lows) || !Vector256.LessThanOrEqualAll(four, highs))
            {
                break;
            }
        }

        while (count < most && means[count] >= low && means[count] <= high)
        {
            count++;
        }

        if (count > 0)
        {
            _held = Period.HeldBy(count > 1 ? means[count - 2] : _previous, means[count - 1]);
            (_previous, _slices) = (means[count - 1], _slices + count);
        }

        return count;
    }

    private void Add(double mean)
    {
        int side = SideOf(mean);
        if (side == 0 || side * _outside < 0)
        {
            LearnOutside();
            Learn(mean);
            return;
        }

        (_outside, _outsideSum) = (_outside + side, _outsideSum + mean);
        int count = Math.Abs(_outside);
        if (count >= FewestWitnesses && IsStep(_outsideSum / count, side, count))
        {
            (Found, Witnesses) = (side, count);
        }

        // If the step ends the epoch, this state is dropped. If it was only the time of day, it is usual from now on.
        if (Found != 0 || count == MostWitnesses)
        {
            LearnOutside();
        }
    }

    private bool IsStep(double level, int side, int witnesses)
    {
        double distance = Beyond(level, side);
        bool isAbrupt = !IsYoung || Beyond(_landing, side) >= distance / 2;
        bool mayBeAQueue = witnesses < MostWitnesses || !isAbrupt || _lowestValue == 0;
        return distance > (mayBeAQueue ? QueueFactor * _rise : side < 0 && level > 0 ? _fall : _rise);
    }

    /// <summary>The slices that went outside the range count as usual after all.</summary>
    private void LearnOutside()
    {
        int count = Math.Abs(_outside);
        for (int i = 0; i < count; i++)
        {
            Learn(_outsideSum / count);
        }

        (_outside, _outsideSum) = (0, 0);
    }

    /// <summary>1 for a slice that is at least half a step above the range, −1 for one below it, and otherwise 0.</summary>
    private int SideOf(double mean) => Beyond(mean, 1) > _rise / 2 ? 1 : Beyond(mean, -1) > _fall / 2 ? -1 : 0;

    /// <summary>
    /// How far a level lies outside the range. A series that has crept out of it must also jump from where it had got to.
    /// </summary>
    private double Beyond(double level, int side) =>
        side > 0 ? level - Math.Max(_usual.High, _held.High) : Math.Min(_usual.Low, _held.Low) - level;

    private void Learn(double mean)
    {
        _held = Period.HeldBy(double.IsNaN(_previous) ? mean : _previous, mean);
        (_open, _previous) = (_open.With(_held), mean);
        if ((++_slices & (_periodLength - 1)) != 0)
        {
            return;
        }

        _periods.Add(_open);
        _open = Period.Empty;
        SetRange();
        if (_periods.Count == MostPeriods)
        {
            for (int i = 0; i < MostPeriods / 2; i++)
            {
                _periods[i] = _periods[2 * i].With(_periods[(2 * i) + 1]);
            }

            _periods.RemoveRange(MostPeriods / 2, MostPeriods / 2);
            _periodLength *= 2;
        }
    }

    private void SetRange()
    {
        var extremes = new Extremes();
        foreach (Period period in _periods)
        {
            extremes.Add(period.Low, period.High);
        }

        (double low, double high) = _periods.Count < FewestToTrim ? extremes.Outermost : extremes.Second;
        double noise = (_noiseSum - _largestNoise) / (Math.Min(_slices, NoiseSlices) - 1);
        double range = Math.Max(0, high - low) + noise;
        if (_slices < (range > 0 ? FirstSlices.Fewest : FewestConstant))
        {
            return;
        }

        double forTail = low > 0 ? Math.Clamp(TailRanges * ((high / low) - UsualPeakToTrough), 0, MostTailRanges) : 0;
        double forYouth = IsYoung ? forTail + (YouthRanges / (_slices - 2)) : LaterRanges / _slices;
        (_usual, _rise) = (new(low, high), range * (Ranges + forYouth));

        // A positive series cannot fall as far as it can rise. Until the CUSUMs can tell, a fall by the same factor is a step too.
        _fall = IsYoung && _lowestValue > 0 ? _rise * low / (high + _rise) : _rise;
    }

    /// <summary>The lowest and the highest level that a stretch of slices has held.</summary>
    private record struct Period(double Low, double High) : IStateful
    {
        public static Period Empty => new(double.PositiveInfinity, double.NegativeInfinity);

        /// <summary>Two slices have both been as low as the higher of them, and as high as the lower.</summary>
        public static Period HeldBy(double first, double second) => new(Math.Max(first, second), Math.Min(first, second));

        public readonly Period With(Period other) => new(Math.Min(Low, other.Low), Math.Max(High, other.High));

        public void Sync(StateCodec state) => this = new(state.Synced(1, Low), state.Synced(2, High));
    }
}
