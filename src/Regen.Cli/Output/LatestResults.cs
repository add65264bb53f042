using Regen.Streaming;

namespace Regen.Cli.Output;

/// <summary>The latest result of each series and statistic. It is bounded as the series are. Not thread-safe.</summary>
internal sealed class LatestResults
{
    private readonly Dictionary<Key, Entry> _series = [];
    private long _arrivals;

    /// <summary>In the order in which the series first appeared.</summary>
    public List<SeriesResult> InOrder() => [.. _series.Values.OrderBy(entry => entry.Arrival).SelectMany(entry => entry.Results)];

    public void Set(SeriesResult result)
    {
        var key = new Key(result.Estimate.Series, result.Topic, result.Partition);
        if (!_series.TryGetValue(key, out var entry))
        {
            _series[key] = entry = new Entry(_arrivals++, []);
        }

        var index = entry.Results.FindIndex(old => old.Estimate.Statistic == result.Estimate.Statistic);
        if (index < 0)
        {
            entry.Results.Add(result);
        }
        else
        {
            entry.Results[index] = result;
        }
    }

    public void Remove(string series, string? topic, int? partition) => _series.Remove(new Key(series, topic, partition));

    private sealed record Key(string Series, string? Topic, int? Partition);

    private sealed record Entry(long Arrival, List<SeriesResult> Results);
}
