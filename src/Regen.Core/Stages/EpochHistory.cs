using Regen.Blocks;
using Regen.State;

namespace Regen;

/// <summary>The epochs that have ended: the latest 15, and before them one that stands for all the others.</summary>
internal sealed class EpochHistory : IStateful
{
    // With the present one, results list 16.
    private const int MostListed = 15;

    private readonly List<EndedEpoch> _epochs = [];

    public bool IsEmpty => _epochs.Count == 0;

    public void Add(EndedEpoch epoch)
    {
        _epochs.Add(epoch);
        if (_epochs.Count > MostListed + 1)
        {
            _epochs[0].Absorb(_epochs[1]);
            _epochs.RemoveAt(1);
        }
    }

    /// <summary>Forgets every epoch, and returns the time at which the first began.</summary>
    public long Clear()
    {
        long began = _epochs[0].Time;
        _epochs.Clear();
        return began;
    }

    public EpochEstimate[] List(EndedEpoch present, string statistic, long warmup) =>
        [.. _epochs.TakeLast(MostListed).Append(present).Select(epoch => epoch.Describe(statistic, warmup))];

    /// <summary>A result for all the observations, when they are of several epochs and so have no single long-run value.</summary>
    /// <param name="result">The present epoch's result, with the overall statistic.</param>
    /// <param name="present">The same, as an epoch.</param>
    /// <param name="sample">All the observations.</param>
    /// <param name="gone">How many of the series came before those.</param>
    public IntervalEstimate Span(IntervalEstimate result, EndedEpoch present, SampleSummary sample, long gone)
    {
        if (result.IsExact)
        {
            return result.AsExact(result.Overall) with { SampleMean = Numbers.Known(sample.Mean) };
        }

        (double lowest, double highest) = (result.Overall ?? double.NaN, result.Overall ?? double.NaN);
        (double blocks, double sum, double weight) = (result.Blocks, 0, 0);
        foreach (EndedEpoch epoch in _epochs.Append(present).Where(epoch => epoch.After(gone) > 0))
        {
            (EndedEpoch.Figures figures, long count) = (epoch.Of(result.Statistic), epoch.After(gone));
            (lowest, highest) = (double.MinNumber(lowest, figures.Lowest), double.MaxNumber(highest, figures.Highest));
            blocks += epoch == present ? 0 : figures.BlocksEach * count;
            (sum, weight) = double.IsNaN(figures.Estimate) ? (sum, weight) : (sum + (figures.Estimate * count), weight + count);
        }

        return Diagnosis.Apply(result with
        {
            Present = result,

            // A statistic that has no plain value over all epochs makes do with the mean of theirs.
            Estimate = result.Overall ?? Numbers.Known(sum / weight),
            Plain = result.Overall,
            Lower = Numbers.Known(lowest),
            Upper = Numbers.Known(highest),
            StandardError = null,
            AsymptoticVariance = null,
            Widening = 1,
            SampleMean = Numbers.Known(sample.Mean),
            Blocks = (long)Math.Round(blocks),
            Evidence = result.Evidence with { LeftOut = null, IsHeavyTailed = false },
        });
    }

    public void Sync(StateCodec state) => state.SyncEach(1, _epochs);
}
