using Regen.AspNetCore.Charts;
using Regen.AspNetCore.Markup;
using Regen.Streaming;

namespace Regen.AspNetCore.Live;

/// <summary>One statistic of one series: its latest result and those just before. Safe from any thread.</summary>
/// <param name="id">Unique, and rising in the order that histories were first seen.</param>
/// <param name="first">The first result, which the caller goes on to <see cref="Add"/>.</param>
internal sealed class ResultHistory(long id, SeriesResult first)
{
    private readonly Queue<IntervalPoint> _history = new();
    private Queue<IntervalPoint>? _textbook;
    private volatile SeriesResult _latest = first;

    public long Id => id;

    public SeriesResult Latest => _latest;

    /// <summary>Keeps the newest <paramref name="capacity"/> results.</summary>
    public void Add(SeriesResult result, DateTimeOffset at, int capacity, (double Lower, double Upper)? textbook)
    {
        var point = IntervalPoint.Of(result.Estimate, at);
        lock (_history)
        {
            _latest = result;
            Append(_history, point, capacity);
            if (textbook is var (lower, upper))
            {
                Append(_textbook ??= new(), point with { Lower = lower, Upper = upper }, capacity);
            }
        }
    }

    /// <summary>Drops all but the newest <paramref name="capacity"/> results, and gives their memory back.</summary>
    public void Trim(int capacity)
    {
        lock (_history)
        {
            DropOldest(_history, capacity);
            _history.TrimExcess(Math.Min(capacity, _history.Capacity));
        }
    }

    /// <summary>What a card shows.</summary>
    public (SeriesResult Latest, IntervalPoint[] History, IntervalPoint[] Textbook) Read()
    {
        lock (_history)
        {
            return (_latest with { Estimate = _latest.Estimate.WithColumnUnit() }, [.. _history], [.. _textbook ?? []]);
        }
    }

    private static void Append(Queue<IntervalPoint> points, IntervalPoint point, int capacity)
    {
        DropOldest(points, capacity - 1);
        points.Enqueue(point);
    }

    private static void DropOldest(Queue<IntervalPoint> points, int keep)
    {
        while (points.Count > keep)
        {
            points.Dequeue();
        }
    }
}
