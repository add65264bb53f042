using System.Runtime.ExceptionServices;

namespace Regen.Streaming;

/// <summary>A bounded run of series that are resampled side by side and then published in order.</summary>
internal sealed class RefreshBatch
{
    private static readonly int MostCopies = Math.Max(64, 8 * Environment.ProcessorCount);

    private readonly List<Entry> _entries = [];

    /// <summary>Series that were not copied take no room, and with more of them the cores wait for each other less often.</summary>
    public bool IsFull => _entries.Count >= (_entries is [var first, ..] && first.IsCopy ? MostCopies : 8 * MostCopies);

    /// <param name="series">The series as it is now.</param>
    /// <param name="copy">Whether it may get more data before <see cref="Publish"/> is done.</param>
    public void Add(Series series, bool copy)
    {
        series.SaveBeforeChange();
        _entries.Add(new Entry(series, copy ? series.Estimator.CopyToPublish() : series.Estimator, series.Received, series.IsIdle));
    }

    /// <summary>Publishes and empties the batch.</summary>
    public void Publish()
    {
        var estimates = new IReadOnlyList<IntervalEstimate>[_entries.Count];
        if (estimates.Length == 1)
        {
            estimates[0] = _entries[0].Estimator.EstimateAll();
        }
        else if (estimates.Length > 1)
        {
            EstimateInParallel(estimates);
        }

        for (int i = 0; i < estimates.Length; i++)
        {
            _entries[i].Series.Publish(_entries[i].Estimator, estimates[i], _entries[i].Received, _entries[i].Idle);
        }

        _entries.Clear();
    }

    private void EstimateInParallel(IReadOnlyList<IntervalEstimate>[] estimates)
    {
        try
        {
            var options = new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount };
            Parallel.For(0, estimates.Length, options, i => estimates[i] = _entries[i].Estimator.EstimateAll());
        }
        catch (AggregateException e)
        {
            // Callers see the same exception however many series were due.
            ExceptionDispatchInfo.Throw(e.InnerExceptions[0]);
        }
    }

    private sealed record Entry(Series Series, RegenerativeEstimator Estimator, long Received, bool Idle)
    {
        public bool IsCopy => Estimator != Series.Estimator;
    }
}
