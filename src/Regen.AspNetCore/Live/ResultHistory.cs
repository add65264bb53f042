using Regen.AspNetCore.Charts;
using Regen.AspNetCore.Markup;
using Regen.Streaming;

namespace Regen.AspNetCore.Live;

/// <summary>One statistic of one series: its latest result, and a thinned history of earlier ones. Safe from any thread.</summary>
/// <param name="id">Unique, and rising in the order that histories were first seen.</param>
/// <param name="first">The first result, which the caller goes on to <see cref="Add"/>.</param>
/// <param name="saved">Its history before a restart, if any.</param>
internal sealed class ResultHistory(long id, SeriesResult first, SavedHistory? saved)
{
    /// <summary>Data whose timestamps are further than this from their arrival are a backlog, or have a clock of their own.</summary>
    private static readonly TimeSpan LongestLiveDelay = TimeSpan.FromMinutes(2);

    private readonly Lock _gate = new();
    private List<IntervalPoint> _points = saved?.Points ?? [];
    private List<IntervalPoint>? _textbook;
    private volatile SeriesResult _latest = first;

    public long Id => id;

    public SeriesResult Latest => _latest;

    /// <summary>When a result last held new values, in seconds since 1970.</summary>
    public double FreshAt { get; private set; } = saved?.FreshAt ?? 0;

    /// <summary>Whether the data's timestamps, if they have any, keep up with this machine's clock.</summary>
    public bool IsLive => !((DateTimeOffset.UnixEpoch.AddSeconds(FreshAt) - _latest.Estimate.Time)?.Duration() > LongestLiveDelay);

    /// <summary>The size of a recent change for the worse; 0 if there is none.</summary>
    public double Worsened { get; private set; }

    /// <summary>Adds a result, and thins the history if it would pass <paramref name="capacity"/> points.</summary>
    public void Add(
        SeriesResult result, IReadOnlyList<AlertRule> rules, DateTimeOffset at, int capacity, (double Lower, double Upper)? textbook)
    {
        var point = IntervalPoint.Of(result.Estimate, at);
        lock (_gate)
        {
            if (_points is not [.., var last] || last.Seen != point.Seen)
            {
                FreshAt = point.Seconds;
            }

            Append(ref _points, point, capacity);
            if (textbook is var (lower, upper))
            {
                _textbook ??= [];
                Append(ref _textbook, point with { Lower = lower, Upper = upper }, capacity);
            }

            Worsened = Worsening.Of(result.Estimate, rules, _points);
            _latest = result;
        }
    }

    /// <summary>Thins the history to at most <paramref name="capacity"/> points, and gives the memory back.</summary>
    public void Trim(int capacity)
    {
        lock (_gate)
        {
            _points = _points.Count > capacity ? Thinning.Thin(_points, capacity) : _points;
        }
    }

    /// <summary>The history for a checkpoint, thinned to at most <paramref name="capacity"/> points.</summary>
    public SavedHistory Save(int capacity)
    {
        lock (_gate)
        {
            var points = _points.Count > capacity ? Thinning.Thin(_points, capacity) : [.. _points];
            return new SavedHistory(_latest.Identity, _latest.Estimate.Statistic, FreshAt, points);
        }
    }

    /// <summary>What a card shows.</summary>
    public (SeriesResult Latest, IntervalPoint[] History, IntervalPoint[] Textbook) Read()
    {
        lock (_gate)
        {
            return (_latest with { Estimate = _latest.Estimate.WithColumnUnit() }, [.. _points], [.. _textbook ?? []]);
        }
    }

    private static void Append(ref List<IntervalPoint> points, IntervalPoint point, int capacity)
    {
        if (points.Count >= capacity)
        {
            points = Thinning.Thin(points, capacity);
            points.Capacity = capacity;
        }

        points.Add(point);
    }
}
