using Regen.State;

namespace Regen.Changes;

/// <summary>A closed hour: its mean, and the lowest and the highest mean of its slices. All are NaN for an hour with no data.</summary>
internal readonly record struct Hour(double Mean, double Lowest, double Highest)
{
    public static Hour Empty => new(double.NaN, double.NaN, double.NaN);
}

/// <summary>The closed hours of a series' latest eight days, numbered from its first observation. They take at most 2.3 KB.</summary>
internal sealed class Hours : IStateful
{
    public const int InADay = 24;

    /// <summary>A week and a day, so that each hour can be compared with the same weekday.</summary>
    public const int Kept = 8 * InADay;

    private const int Fields = 3;

    // Three numbers for each hour. They are distances from the first mean, so that floats keep the digits that vary.
    private readonly List<float> _distances = [];
    private double _origin = double.NaN;
    private long _count;

    /// <summary>How many hours have closed, which is the number of the open one.</summary>
    public long Count => _count;

    /// <summary>The number of the oldest hour that is kept.</summary>
    public long First => _count - (_distances.Count / Fields);

    /// <summary>An hour that is not kept, or not closed, is empty.</summary>
    public Hour this[long number] => number >= First && number < _count && (int)(number - First) * Fields is var at
        ? new(_origin + _distances[at], _origin + _distances[at + 1], _origin + _distances[at + 2])
        : Hour.Empty;

    public void Add(Hour hour)
    {
        _origin = double.IsFinite(_origin) ? _origin : hour.Mean;
        if (_distances.Count == Kept * Fields)
        {
            _distances.RemoveRange(0, Fields);
        }
        else if (_distances.Count == _distances.Capacity)
        {
            _distances.Capacity += InADay * Fields;
        }

        _distances.AddRange((float)(hour.Mean - _origin), (float)(hour.Lowest - _origin), (float)(hour.Highest - _origin));
        _count++;
    }

    /// <summary>Adds empty hours until so many have closed.</summary>
    public void SkipTo(long count)
    {
        for (long left = Math.Min(count - _count, Kept); left > 0; left--)
        {
            Add(Hour.Empty);
        }

        _count = count;
    }

    /// <summary>
    /// The range of an hour and the one on each side of it, since what happens daily is seldom punctual. NaN if all three are empty.
    /// </summary>
    public (double LowestMean, double HighestMean, double Lowest, double Highest) Around(long number)
    {
        (Hour before, Hour hour, Hour after) = (this[number - 1], this[number], this[number + 1]);
        return (
            double.MinNumber(hour.Mean, double.MinNumber(before.Mean, after.Mean)),
            double.MaxNumber(hour.Mean, double.MaxNumber(before.Mean, after.Mean)),
            double.MinNumber(hour.Lowest, double.MinNumber(before.Lowest, after.Lowest)),
            double.MaxNumber(hour.Highest, double.MaxNumber(before.Highest, after.Highest)));
    }

    /// <summary>The means of the hours that have data, from one number up to another, in rising order.</summary>
    public List<double> SortedMeans(long from, long until)
    {
        List<double> means = [];
        for (long number = Math.Max(from, First); number < until; number++)
        {
            if (this[number].Mean is var mean && double.IsFinite(mean))
            {
                means.Add(mean);
            }
        }

        means.Sort();
        return means;
    }

    public void Sync(StateCodec state)
    {
        state.Sync(1, _distances);
        state.Sync(2, ref _origin);
        state.Sync(3, ref _count);
    }
}
