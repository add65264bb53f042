using Regen.Blocks;
using Regen.Changes;
using Regen.Cuts;
using Regen.Reductions;
using Regen.Resampling;
using Regen.Tracks;

namespace Regen;

/// <summary>
/// The engine's last stage: resamples the blocks as they stand, and fills in results. There is one accumulator for each
/// splitting of the series; several pool their bootstrap distributions, and average all else.
/// </summary>
internal sealed class Snapshot
{
    private readonly IReadOnlyList<Statistic> _statistics;
    private readonly Accumulator _first;
    private readonly bool _keepsMoving;
    private readonly bool _isYoung;
    private readonly bool _isLearned;
    private readonly SampleSummary _sample;

    // By splitting, then statistic.
    private readonly (long Blocks, Inference? Inference)[][] _found;

    public Snapshot(Accumulator[] splittings, IReadOnlyList<Statistic> statistics, ulong seed, CutInUse cut, EpochStart epoch)
    {
        (_statistics, _first, _sample) = (statistics, splittings[0], splittings[0].Sample());
        _keepsMoving = (cut.IsLearned && Verdict.KeepsMoving(_first.Tally, _sample))
            || (cut.IsPseudoAtom && Verdict.IsTrend(_first.Slope(), _sample));
        _isYoung = Verdict.IsYoung(_first.Tally, epoch, cut.IsLearned);
        _isLearned = cut.IsLearned;
        _found = new (long, Inference?)[splittings.Length][];
        for (int i = 0; i < splittings.Length; i++)
        {
            _found[i] = Infer(splittings[i], Seeds.ForResampling(seed, splittings[i].Tally.Blocks, i));
        }
    }

    public BootstrapDistribution? Distribution(int statistic) =>
        Usable(statistic).SelectMany(inference => inference.Replicates()).ToArray() is { Length: > 0 } replicates
            ? new(replicates)
            : null;

    /// <summary>Adds what the blocks say about a statistic to what is known of the series.</summary>
    public IntervalEstimate Describe(int index, IntervalEstimate series)
    {
        Statistic statistic = _statistics[index];
        List<Inference> inferences = Usable(index);
        Bounds[] intervals = Intervals(inferences);
        BlockTally tally = _first.Tally;
        long blocks = 0;
        foreach ((long Blocks, Inference?)[] splitting in _found)
        {
            blocks += splitting[index].Blocks;
        }

        // For the mean the papers' running value is at hand, over unmerged blocks.
        bool isRunning = statistic.Kind is StatisticKind.Mean or StatisticKind.Ratio && inferences is [{ Plan.Options.Window: null }];
        bool hasGaps = inferences is [var any, ..] && Verdict.IsBiasedByGaps(tally, _sample, blocks / _found.Length, any.Plan.InBlocks);
        bool overflows = intervals is [] && blocks >= BlockCounts.FewestBlocks * _found.Length && Verdict.Overflows(statistic, _sample);
        Status status = StatusOf(inferences, hasGaps, Array.Exists(intervals, interval => interval.Imprecise), overflows);
        IntervalEstimate result = series with
        {
            Statistic = statistic.Name,
            Status = status,
            IsSlight = status == Status.Drifting && !IsDrifting(inferences, hasGaps, beyond: Verdict.SlightDrift),
            Estimate = Mean(inferences, inference => inference.Readout.Value(inference.Readout.Centre)),
            Lower = Mean(intervals, interval => interval.Lower),
            Upper = Mean(intervals, interval => interval.Upper),
            Widening = Mean(intervals, interval => interval.Widening) ?? 1,
            StandardError = Mean(inferences, inference => inference.ReportedError),
            AsymptoticVariance = isRunning && _found.Length == 1
                ? _first.Running().AsymptoticVariance
                : Mean(inferences, inference => inference.AsymptoticVariance ?? double.NaN),
            SampleMean = Numbers.Known(_sample.Mean),
            Observations = series.Observations + _first.CountFor(statistic),
            Blocks = blocks / _found.Length,
            OpenLength = tally.Open,
            LongestBlock = tally.Longest,
            OpenValue = tally.Open > Stalls.LongOpenBlock ? Numbers.Known(_first.OpenValue(statistic)) : null,
            BiasedByGaps = hasGaps,
            IsCoarse = inferences is [{ Readout.BucketError: > 0 }, ..],
            HeavyTailed = statistic.Kind == StatisticKind.Mean && Verdict.IsHeavyTailed(tally),
            IsYoung = _isYoung,
            StartStandsOut = Verdict.StartStandsOut(tally, inferences.FirstOrDefault()?.StraysFurthestAt ?? double.NaN, _isLearned),
        };
        return Accounting.Check(result, statistic, _first, _sample, inferences is [var some, ..] ? some.Plan.InBlocks : 0);
    }

    private static double? Mean<T>(IReadOnlyList<T> items, Func<T, double> value)
    {
        // Measured from the first, so that equal values average to exactly that value.
        double first = items.Count > 0 ? value(items[0]) : double.NaN, above = 0;
        for (int i = 1; i < items.Count; i++)
        {
            above += value(items[i]) - first;
        }

        return Numbers.Known(first + (above / items.Count));
    }

    private static Bounds[] Intervals(List<Inference> inferences)
    {
        if (inferences is not [{ HasInterval: true } first, ..])
        {
            return [];
        }

        double[]? roots = inferences.Count == 1 || first.Roots is null
            ? first.Roots
            : [.. inferences.SelectMany(inference => inference.Roots ?? [])];
        return [.. inferences.Select(inference => inference.Interval(roots))];
    }

    private (long Blocks, Inference? Inference)[] Infer(Accumulator splitting, ulong seed) =>
        Array.ConvertAll(splitting.Reduce(_statistics, _sample), found => found is var (stored, reduction)
            ? (stored.TotalBlocks, Resampler.Infer(reduction, Plan.For(splitting.Options, seed, _sample, stored)))
            : default);

    /// <summary>The splittings that give an interval if most do; otherwise the others.</summary>
    private List<Inference> Usable(int statistic)
    {
        List<Inference> all = [.. _found.Select(splitting => splitting[statistic].Inference).OfType<Inference>()];
        bool mostHaveOne = 2 * all.Count(inference => inference.HasInterval) >= _found.Length;
        return all.FindAll(inference => inference.HasInterval == mostHaveOne);
    }

    private bool IsDrifting(List<Inference> inferences, bool hasGaps, double beyond) =>
        _keepsMoving || _isYoung || hasGaps || 2 * inferences.Count(inference => inference.Drift > beyond) > inferences.Count;

    private Status StatusOf(List<Inference> inferences, bool hasGaps, bool isImprecise, bool overflows)
    {
        if (Stalls.IsStalled(_first.Tally.Open, _first.Tally.Longest))
        {
            return Status.Stalled;
        }

        if (inferences is not [{ Plan.Resamples: true, StandardError: not null } first, ..])
        {
            return overflows ? Status.Imprecise : Status.Collecting;
        }

        if (!first.HasInterval)
        {
            return Status.Constant;
        }

        if (IsDrifting(inferences, hasGaps, beyond: 1))
        {
            return Status.Drifting;
        }

        return isImprecise ? Status.Imprecise : Status.Ok;
    }
}
