namespace Regen.Streaming;

/// <summary>The latest result of each series and statistic. It is bounded as the series are. Thread-safe.</summary>
internal sealed class LatestResults : IResultSink
{
    private readonly Lock _gate = new();
    private readonly Dictionary<SeriesIdentity, Entry> _series = [];
    private long _arrivals;

    /// <summary>In the order in which the series first appeared.</summary>
    public List<SeriesResult> InOrder()
    {
        lock (_gate)
        {
            List<Entry> entries = [.. _series.Values];
            entries.Sort((first, second) => first.Arrival.CompareTo(second.Arrival));
            return [.. entries.SelectMany(entry => entry.Results)];
        }
    }

    public void Publish(SeriesResult result) => Replace(result);

    /// <summary>Stores a result, and returns the one that it replaces.</summary>
    public SeriesResult? Replace(SeriesResult result)
    {
        lock (_gate)
        {
            SeriesIdentity key = result.Identity;
            List<SeriesResult> results = (_series.GetValueOrDefault(key) ?? (_series[key] = new(_arrivals++, new(1)))).Results;
            int index = results.FindIndex(old => old.Estimate.Statistic == result.Estimate.Statistic);
            if (index < 0)
            {
                results.Add(result);
                return null;
            }

            (SeriesResult replaced, results[index]) = (results[index], result);
            return replaced;
        }
    }

    public void Remove(SeriesIdentity series)
    {
        lock (_gate)
        {
            _series.Remove(series);
        }
    }

    // A class, because the framework's collections are precompiled for those, which a short run notices.
    private sealed record Entry(long Arrival, List<SeriesResult> Results);
}
