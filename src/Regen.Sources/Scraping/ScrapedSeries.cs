using Regen.Streaming;

namespace Regen.Connectors.Prometheus;

/// <summary>Turns the successive readings of one series into values.</summary>
/// <param name="key">The key of its rows.</param>
/// <param name="longestPause">In seconds. A rise over a longer time than this is not used, since it would pass for one poll's.</param>
internal sealed class ScrapedSeries(RowKey key, double longestPause)
{
    private (MetricKind Kind, double Number, double Count, double? Time)? _last;
    private double _lastPolledAt;

    public RowKey Key => key;

    /// <summary>The value since the last reading, and how many observations it stands for; null if there is nothing new.</summary>
    /// <param name="reading">What the page shows.</param>
    /// <param name="polledAt">When, in seconds on a clock that never steps.</param>
    public (double Value, double Weight)? Next(MetricReading reading, double polledAt)
    {
        var isOwnTime = reading.Time is not null && _last?.Time is not null;
        var seconds = isOwnTime ? reading.Time!.Value - _last!.Value.Time!.Value : polledAt - _lastPolledAt;
        if (isOwnTime && seconds == 0)
        {
            // The exporter has not measured again.
            return null;
        }

        if (!double.IsFinite(reading.Number) || !double.IsFinite(reading.Count) || reading.Count < 0)
        {
            return (double.NaN, 1);
        }

        var before = _last;
        var isConsecutive = before?.Kind == reading.Kind && seconds > 0 && (isOwnTime || seconds <= longestPause);
        (_last, _lastPolledAt) = ((reading.Kind, reading.Number, reading.Count, reading.Time), polledAt);
        if (reading.Kind == MetricKind.Gauge)
        {
            return (reading.Number, 1);
        }

        if (!isConsecutive || before is not var (_, number, count, _))
        {
            return null;
        }

        // A total that has fallen has started again from zero, as when its process restarts.
        if (reading.Kind == MetricKind.Counter)
        {
            return ((reading.Number - (reading.Number < number ? 0 : number)) / seconds, 1);
        }

        (number, count) = reading.Count < count ? (0, 0) : (number, count);
        if (reading.Count > count)
        {
            return ((reading.Number - number) / (reading.Count - count), reading.Count - count);
        }

        // The page may show a sum that is ahead of its count. That rise belongs to the next value.
        _last = _last.Value with { Number = Math.Min(number, reading.Number) };
        return null;
    }
}
