namespace Regen.Streaming;

/// <summary>The last published result for each statistic of each series that has not expired. Thread-safe.</summary>
internal sealed class LatestResults(IReadOnlyList<Statistic> statistics)
{
    private readonly Lock _gate = new();
    private readonly string[] _statistics = [.. statistics.Select(statistic => statistic.Name)];
    private readonly Dictionary<string, IntervalEstimate?[]> _bySeries = new(StringComparer.Ordinal);
    private long _skipped;

    /// <summary>The skipped values of every series, expired ones included.</summary>
    public long Skipped => Interlocked.Read(ref _skipped);

    /// <summary>Stores a result, and returns the one that it replaces.</summary>
    public IntervalEstimate? Replace(IntervalEstimate result)
    {
        int index = Array.IndexOf(_statistics, result.Statistic);
        lock (_gate)
        {
            if (!_bySeries.TryGetValue(result.Series, out IntervalEstimate?[]? results))
            {
                _bySeries.Add(result.Series, results = new IntervalEstimate?[_statistics.Length]);
            }

            IntervalEstimate? previous = results[index];
            results[index] = result;
            if (index == 0)
            {
                Interlocked.Add(ref _skipped, result.Skipped - (previous?.Skipped ?? 0));
            }

            return previous;
        }
    }

    public void Remove(string series)
    {
        lock (_gate)
        {
            _bySeries.Remove(series);
        }
    }

    public IntervalEstimate[] ToArray()
    {
        lock (_gate)
        {
            return [.. _bySeries.Values.SelectMany(results => results).OfType<IntervalEstimate>()];
        }
    }
}
