using Regen.Blocks;
using Regen.Changes;
using Regen.Cuts;
using Regen.Input;
using Regen.State;
using Regen.Tracks;

namespace Regen;

/// <summary>
/// The engine after the intake: a segmenter, the sums of the epochs that it finds, and their results. A look adds the backlog to a
/// copy of the sums, so it describes every observation and changes nothing.
/// </summary>
internal sealed class EpochLedger : IEpochSink, IStateful
{
    private readonly EstimatorOptions _options;
    private readonly ulong _seed;
    private readonly EpochSums _sums;
    private readonly EpochHistory _history = new();

    // Where changes are not looked for, a stall stays in the epoch that it ends. These are its statistics, by name.
    private Dictionary<string, double>? _stallValues;

    public EpochLedger(EstimatorOptions options, ulong seed)
    {
        (_options, _seed, _sums) = (options, seed, new(options));
        Segmenter = new(options, seed, this);
    }

    public Segmenter Segmenter { get; }

    long IEpochSink.Room => _sums.Present.Room;

    private Cutter Cutter => Segmenter.Cutter;

    void IBlockSink.Add(in Batch batch, ReadOnlySpan<ushort> ends) => _sums.Add(batch, ends);

    void IBlockSink.DiscardOpenBlock() => _sums.DiscardOpenBlock();

    void IEpochSink.MakeRoom(int more) => _sums.Present.MakeRoom(more);

    void IEpochSink.EndEpoch()
    {
        Accumulator ended = _sums.Present;
        var snapshot = new Snapshot([ended], _options.Statistics, _seed, Cutter.InUse(), Segmenter.Epoch);
        long end = Cutter.EpochStart + ended.Tally.Observations;
        IntervalEstimate[] results =
            [.. _options.Statistics.Select((statistic, index) => Describe(snapshot, statistic, index, new(), _sums.Whole, end))];
        long merged = Segmenter.Epoch.Merged;
        _history.Add(new(Segmenter.Epoch, Cutter.EpochStart - merged, ended.Tally.Observations + merged, results));
        _stallValues = _options.FindsChanges
            ? null
            : results.ToDictionary(result => result.Statistic, result => result.Evidence.OpenValue ?? double.NaN);
        _sums.EndEpoch();
    }

    long IEpochSink.MergeEpochs() => _history.Clear();

    /// <summary>The present epoch's blocks, resampled.</summary>
    public Snapshot Resample(IReadOnlyList<Statistic> statistics) => Resample(statistics, out _, out _);

    public RunningStatistics Running() => Look(1, out _, out _)[0].Running();

    /// <summary>Adds what is known of some statistics to what is known of the series.</summary>
    public IntervalEstimate[] Estimate(IReadOnlyList<Statistic> statistics, IntervalEstimate series, Scope scope)
    {
        Snapshot snapshot = Resample(statistics, out Accumulator? whole, out CutInUse cut);
        SampleSummary all = whole?.Sample() ?? default;
        series = series with
        {
            Cut = cut.Description,
            Epoch = Segmenter.Epoch.Number,
            Evidence = new()
            {
                IsWindowed = _options.Window is not null,
                SkippedByCut = _options.Cut.Learning is { Skip: { } skip } learning ? (long)learning.LearnFrom + skip : 0,
                Bulk = Segmenter.Bulk,
                Trend = Segmenter.Trend,
            },
        };
        var results = new IntervalEstimate[statistics.Count];
        for (int i = 0; i < results.Length; i++)
        {
            IntervalEstimate result = Describe(snapshot, statistics[i], i, series, whole, Segmenter.Seen);
            result = result with
            {
                Overall = whole is null ? result.Plain : Numbers.Known(whole.Plain(statistics[i], all)),
                OverallCount = whole is null ? result.Observations : series.Observations + whole.CountFor(statistics[i]),
                OverallWeight = _options.IsWeighted ? (whole ?? snapshot.Present).TotalWeight() : null,
                Quantiles = _options.KeepQuantiles && statistics[i].Kind == StatisticKind.Percentile
                    && (whole ?? snapshot.Present).Quantiles(statistics[i], QuantileTable.Shares) is { } values ? new(values) : null,
                Evidence = _stallValues?.GetValueOrDefault(result.Statistic, double.NaN) is { } stall
                    ? result.Evidence with { EpochEndValue = Numbers.Known(stall) }
                    : result.Evidence,
            };
            if (!_history.IsEmpty)
            {
                // With time weights, the series has seen one value more than has come this far.
                var present = new EndedEpoch(Segmenter.Epoch, Cutter.EpochStart, series.Seen - series.Warmup - Cutter.EpochStart, [result]);
                result = result with { Epochs = _history.List(present, result.Statistic, series.Warmup) };
                result = scope == Scope.All && whole is not null
                    ? _history.Span(result, present, all, Segmenter.Seen - all.Count) with { Observations = result.OverallCount }
                    : result;
            }

            results[i] = result;
        }

        return results;
    }

    /// <summary>After a restore: returns the statistics that start from now.</summary>
    public List<Statistic> Fit() => _sums.Fit();

    public void Sync(StateCodec state)
    {
        state.Sync(1, Segmenter);
        state.Sync(2, _sums);
        state.Sync(3, _history);
        KeyValuePair<string, double>[] stall = [.. _stallValues ?? []];
        for (int i = 0, count = state.CountOf(4, stall.Length); i < count; i++)
        {
            using StateCodec.Section section = state.Open(4);
            (string name, double value) = state.IsReading ? new("", 0) : stall[i];
            (_stallValues ??= [])[state.Synced(1, name)] = state.Synced(2, value);
        }
    }

    /// <summary>The result of the present epoch, which reaches up to so many observations of the series.</summary>
    private IntervalEstimate Describe(
        Snapshot snapshot, Statistic statistic, int index, IntervalEstimate series, Accumulator? whole, long end)
    {
        (IntervalEstimate result, long count) = (snapshot.Describe(index, series), snapshot.Count);
        if (Segmenter.Epoch.Merged > 0 && whole is not null)
        {
            count = whole.Sample().Count;
            result = Accounting.WithMerged(result, statistic, whole, series.Observations, count - snapshot.Count);
        }

        return DailyInterval.Apply(result, statistic, Segmenter.Calendar, end - count, end, _options);
    }

    private Snapshot Resample(IReadOnlyList<Statistic> statistics, out Accumulator? whole, out CutInUse cut) =>
        new(Look(_options.Cut.Learning?.Splittings ?? 1, out whole, out cut), statistics, _seed, cut, Segmenter.Epoch);

    /// <summary>The present epoch so far, once for each splitting while the cut is being learned.</summary>
    private Accumulator[] Look(int splittings, out Accumulator? whole, out CutInUse cut)
    {
        EpochSums sums = Cutter.Backlog.Count == 0 ? _sums : _sums.Copy();
        Accumulator[] others = [.. Enumerable.Range(1, Cutter.IsLearning ? splittings - 1 : 0).Select(_ => new Accumulator(_options))];
        cut = Cutter.Preview([sums, .. others]);
        whole = sums.Whole;
        return [sums.Present, .. others];
    }
}
