using System.Runtime.InteropServices;

namespace Regen.Connectors.Prometheus;

/// <summary>
/// Looks, among the first 1,000 series, for a counter that was queried without <c>rate</c>, and for points that are copies because
/// the step is under the scrape interval. It warns once.
/// </summary>
internal sealed class QueryDoubts(TimeSpan step, Action<string> warn)
{
    private const int MostSeries = 1000;
    private const int FewestRises = 10;
    private const int FewestChanges = 20;

    private Dictionary<string, History>? _histories = new(StringComparer.Ordinal);

    public void Add(RangeSeries series)
    {
        if (_histories is null || (_histories.Count == MostSeries && !_histories.ContainsKey(series.Name.Text)))
        {
            return;
        }

        ref var history = ref CollectionsMarshal.GetValueRefOrAddDefault(_histories, series.Name.Text, out _);
        history ??= new History(series.Name.Metric);
        foreach (var (_, value) in series.Points.Where(point => double.IsFinite(point.Value)))
        {
            history.Add(value);
        }
    }

    /// <summary>Call it when all that there is has been read: a level, too, may rise for a while.</summary>
    public void Check()
    {
        if (_histories?.Select(series => Doubt(series.Key, series.Value)).FirstOrDefault(doubt => doubt is not null) is { } doubt)
        {
            _histories = null;
            warn(doubt);
        }
    }

    private static bool IsPlain(string metric) =>
        metric.Length > 0 && metric.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '_' or ':');

    private string? Doubt(string name, History history)
    {
        if (history.IsCounter)
        {
            return $"{Excerpt.Of(name)} only ever rises, as a counter does, and so has no long-run level. "
                + $"If it is one, query its rate: rate({(IsPlain(history.Metric) ? history.Metric : "NAME")}[5m]).";
        }

        return history.Rises + history.Falls >= FewestChanges && history.ShortestRepeat > 1
            ? $"Each value of {Excerpt.Of(name)} comes at least {history.ShortestRepeat} times in a row, so the step is probably shorter "
                + "than the scrape interval, and the copies count as values. "
                + $"Set PrometheusOptions.Step to {Durations.Format(step * history.ShortestRepeat)} or more."
            : null;
    }

    private sealed class History(string metric)
    {
        private double? _last;
        private long _repeats;

        public string Metric => metric;

        public long Rises { get; private set; }

        public long Falls { get; private set; }

        /// <summary>The fewest points in a row that have had one value. The first value, which the range may cut, is left out.</summary>
        public long ShortestRepeat { get; private set; } = long.MaxValue;

        // A counter falls when its process restarts. So does a queue that is emptied now and then, but that has another name.
        public bool IsCounter =>
            Rises >= FewestRises && (Falls == 0 || (Falls * FewestRises <= Rises && metric.Split('_')[^1] is "total" or "sum" or "bucket"));

        public void Add(double value)
        {
            if (value != _last)
            {
                ShortestRepeat = Rises + Falls > 0 ? Math.Min(ShortestRepeat, _repeats) : ShortestRepeat;
                Rises += value > _last ? 1 : 0;
                Falls += value < _last ? 1 : 0;
                (_last, _repeats) = (value, 0);
            }

            _repeats++;
        }
    }
}
