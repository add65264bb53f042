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
    private readonly bool _isFrozen;
    private readonly SampleSummary _sample;

    // By splitting, then statistic.
    private readonly (long Blocks, Inference? Inference)[][] _found;

    public Snapshot(Accumulator[] splittings, IReadOnlyList<Statistic> statistics, ulong seed, CutInUse cut, EpochStart epoch)
    {
        (_statistics, _first, _sample) = (statistics, splittings[0], splittings[0].Sample());
        _keepsMoving = (cut.IsLearned && WarningSigns.KeepsMoving(_first.Tally, _sample))
            || (cut.IsPseudoAtom && WarningSigns.IsTrend(_first.Slope(), _sample));
        _isYoung = WarningSigns.IsYoung(_first.Tally, epoch, cut.IsLearned);
        _isLearned = cut.IsLearned;
        _isFrozen = WarningSigns.IsFrozen(_sample, epoch);
        _found = new (long, Inference?)[splittings.Length][];
        for (int i = 0; i < splittings.Length; i++)
        {
            _found[i] = Infer(splittings[i], Seeds.ForResampling(seed, splittings[i].Tally.Blocks, i));
        }
    }

    /// <summary>How many observations it describes.</summary>
    public long Count => _sample.Count;

    /// <summary>The sums that are described.</summary>
    public Accumulator Present => _first;

    public BootstrapDistribution? Distribution(int statistic) =>
        Usable(statistic).SelectMany(inference => inference.Replicates()).ToArray() is { Length: > 0 } replicates
            ? new(replicates)
            : null;

    /// <summary>Adds what the blocks say about a statistic to what is known of the series.</summary>
    public IntervalEstimate Describe(int index, IntervalEstimate series)
    {
        Statistic statistic = _statistics[index];
        if (statistic.IsExact)
        {
            long observations = series.Observations + _first.Count;
            series = series with { Statistic = statistic.Name, SampleMean = Numbers.Known(_sample.Mean), Observations = observations };
            return series.AsExact(Numbers.Known(_first.Plain(statistic, _sample)));
        }

        List<Inference> inferences = Usable(index);
        Inference? any = inferences.FirstOrDefault();
        Bounds[] intervals = Intervals(inferences);
        BlockTally tally = _first.Tally;
        long blocks = 0;
        foreach ((long Blocks, Inference?)[] splitting in _found)
        {
            blocks += splitting[index].Blocks;
        }

        // For the mean the papers' running value is at hand, over unmerged blocks.
        bool isRunning = statistic.Kind is StatisticKind.Mean or StatisticKind.Ratio && inferences is [{ Plan.Options.Window: null }];
        IntervalEstimate result = series with
        {
            Statistic = statistic.Name,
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
            Plain = Numbers.Known(_first.Plain(statistic, _sample)),
            Evidence = series.Evidence with
            {
                Spread = SpreadOf(statistic, inferences, blocks / _found.Length),
                HasNegativeValues = _sample.Lowest < 0,
                OpenLength = tally.Open,
                LongestBlock = tally.Longest,
                OpenValue = tally.Open > Stalls.LongOpenBlock ? Numbers.Known(_first.OpenValue(statistic)) : null,
                Drift = _keepsMoving ? Drift.Clear : WarningSigns.DriftOf(inferences.Select(inference => inference.Drift)),
                IsYoung = _isYoung,
                FrozenFor = _isFrozen ? _sample.Count : 0,
                IsBiasedByGaps = any is not null && WarningSigns.IsBiasedByGaps(tally, _sample, blocks / _found.Length, any.Plan.InBlocks),
                IsWide = Array.Exists(intervals, interval => interval.Imprecise),
                IsCoarse = any is { Readout.BucketError: > 0 },
                IsHeavyTailed = statistic.Kind == StatisticKind.Mean && WarningSigns.IsHeavyTailed(tally),
                StartStandsOut = WarningSigns.StartStandsOut(tally, any?.StraysFurthestAt ?? double.NaN, _isLearned),
            },
        };
        LeftOutValues? leftOut = Accounting.Check(result, statistic, _first, _sample, any?.Plan.InBlocks ?? 0);
        return Diagnosis.Apply(leftOut is null ? result : result with { Evidence = result.Evidence with { LeftOut = leftOut } });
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

    private BlockSpread SpreadOf(Statistic statistic, List<Inference> inferences, long blocks)
    {
        if (inferences is [{ Plan.Resamples: true, StandardError: not null } first, ..])
        {
            return first.HasInterval ? BlockSpread.Measured : BlockSpread.Zero;
        }

        bool overflows = inferences is not [{ HasInterval: true }, ..] && WarningSigns.Overflows(statistic, _sample);
        return overflows && blocks >= BlockCounts.FewestBlocks ? BlockSpread.Overflowed : BlockSpread.Unknown;
    }
}
