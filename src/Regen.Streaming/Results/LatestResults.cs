using System.Runtime.InteropServices;

namespace Regen.Streaming;

/// <summary>The latest result of each series and statistic. It is bounded as the series are. Thread-safe.</summary>
internal sealed class LatestResults : IResultSink
{
    private readonly Lock _gate = new();
    private readonly Dictionary<(string Series, string? Topic, int? Partition), (long Arrival, SeriesResult[] Results)> _series = [];
    private long _arrivals;

    /// <summary>In the order in which the series first appeared.</summary>
    public List<SeriesResult> InOrder()
    {
        lock (_gate)
        {
            return [.. _series.Values.OrderBy(entry => entry.Arrival).SelectMany(entry => entry.Results)];
        }
    }

    public void Publish(SeriesResult result) => Replace(result);

    /// <summary>Stores a result, and returns the one that it replaces.</summary>
    public SeriesResult? Replace(SeriesResult result)
    {
        lock (_gate)
        {
            ref (long Arrival, SeriesResult[] Results) entry = ref CollectionsMarshal.GetValueRefOrAddDefault(
                _series, (result.Estimate.Series, result.Topic, result.Partition), out bool known);
            entry = known ? entry : (_arrivals++, []);
            int index = Array.FindIndex(entry.Results, old => old.Estimate.Statistic == result.Estimate.Statistic);
            if (index < 0)
            {
                entry.Results = [.. entry.Results, result];
                return null;
            }

            return Interlocked.Exchange(ref entry.Results[index], result);
        }
    }

    public void Remove(string series, string? topic, int? partition)
    {
        lock (_gate)
        {
            _series.Remove((series, topic, partition));
        }
    }
}
