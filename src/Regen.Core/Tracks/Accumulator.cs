using System.Runtime.CompilerServices;
using Regen.Blocks;
using Regen.Cuts;
using Regen.Input;
using Regen.Reductions;
using Regen.State;

namespace Regen.Tracks;

/// <summary>The engine's third stage: feeds one epoch of a marked series to the tracks that its statistics need.</summary>
internal sealed class Accumulator(EstimatorOptions options) : IBlockSink, IStateful
{
    // These are made with the first observation, so a series that is still learning has none.
    private TrackSet? _tracks;
    private SlidingSample? _sliding;
    private TrackSet? _sliced;
    private BlockTally _tally;
    private double _lowest = double.PositiveInfinity;
    private double _highest = double.NegativeInfinity;
    private bool _isPlainOnly;

    public EstimatorOptions Options => options;

    public BlockTally Tally => _tally;

    /// <summary>The observations in the window; without one, all.</summary>
    public long Count => _sliding?.Count ?? _tally.Observations;

    /// <summary>How many more observations a statistic that retains them has room for.</summary>
    public long Room => options.HasLimit ? Tracks.Retained?.Room ?? long.MaxValue : long.MaxValue;

    private TrackSet Tracks => _tracks ?? MakeTracks();

    private MeanTrack? Mean => _tracks?.All is [MeanTrack mean, ..] ? mean : null;

    public void MakeRoom(int more) => Tracks.Retained?.MakeRoom(more);

    public void Add(in Batch batch, ReadOnlySpan<ushort> ends)
    {
        TrackSet tracks = Tracks;
        tracks.Retained?.DropWhatCannotBeUsed();
        _tally.Add(batch.Length, ends);
        if (_sliding is null)
        {
            Scan.Widen(ref _lowest, ref _highest, batch.Values);
        }
        else
        {
            Slide(_sliding, batch);
        }

        foreach (Track track in tracks.All)
        {
            track.Add(batch, ends);
        }
    }

    public void DiscardOpenBlock()
    {
        _tally.DiscardOpenBlock();
        foreach (Track track in _tracks?.All ?? [])
        {
            track.DiscardOpenBlock();
        }
    }

    /// <summary>From now on it need give only plain statistics, and so no block ends.</summary>
    public void KeepPlainOnly()
    {
        _isPlainOnly = Tracks.IsPlainOnly = true;
        _tracks = options.Window is null ? _tracks : new(options);
        Fit();
    }

    /// <summary>A statistic of the open block alone, or NaN.</summary>
    public double OpenValue(Statistic statistic) => _tracks?.Of(statistic)?.OpenValue(statistic) ?? double.NaN;

    /// <summary>A statistic of all the observations in <paramref name="sample"/>, in a block or not; NaN where that is not kept.</summary>
    public double Plain(Statistic statistic, SampleSummary sample) => statistic.Kind switch
    {
        StatisticKind.Mean or StatisticKind.Ratio => sample.Mean,
        StatisticKind.Count => options.Weight == Weight.Given ? TotalWeight() : sample.Count,
        StatisticKind.Min => _sliding?.Range().Lowest ?? sample.Lowest,
        StatisticKind.Max => _sliding?.Range().Highest ?? sample.Highest,
        _ => (_sliced ?? _tracks)?.Of(statistic)?.Plain(statistic) ?? double.NaN,
    };

    public double TotalWeight() => _sliding?.TotalWeight() ?? Mean?.TotalWeight() ?? 0;

    /// <summary>The quantiles of the observations behind a percentile's plain value; null if there are none.</summary>
    public double[]? Quantiles(Statistic percentile, IEnumerable<double> shares) =>
        ((_sliced ?? _tracks)?.Of(percentile) as HistogramTrack)?.Quantiles(shares);

    /// <summary>The observations that a statistic describes: fewer than <see cref="Count"/> if it was added on resuming.</summary>
    public long CountFor(Statistic statistic) => Math.Min(Count, _tally.Observations - ((_sliced ?? _tracks)?.Missed(statistic) ?? 0));

    public RunningStatistics Running() => Mean?.Running(_tally.InBlocks) ?? new();

    /// <summary>The rise of the values with each observation, by least squares on the stored blocks.</summary>
    public double Slope() => options.IsRatio ? 0 : Mean?.Slope() ?? 0;

    public SampleSummary Sample() =>
        _sliding?.Summary() ?? new(_tally.Observations, Mean is { } mean ? mean.SampleMean(mean.Stored()) : double.NaN, _lowest, _highest);

    /// <summary>For each of some statistics, its stored blocks and what they reduce to; null while it has no block.</summary>
    public (StoredBlocks Stored, Reduction? Reduction)?[] Reduce(IReadOnlyList<Statistic> statistics, SampleSummary sample)
    {
        var found = new (StoredBlocks, Reduction?)?[statistics.Count];
        foreach (Track track in _tracks?.All ?? [])
        {
            StoredBlocks? stored = null;
            Func<Statistic, Reduction?>? reduce = null;
            for (int i = 0; i < found.Length; i++)
            {
                if (!statistics[i].IsExact && Tracks.Of(statistics[i]) == track && (stored ??= track.Stored()).Count > 0)
                {
                    reduce ??= track.Reduce(stored, sample);
                    found[i] = (stored, reduce(statistics[i]));
                }
            }
        }

        return found;
    }

    /// <summary>After a restore: makes the tracks fit the options, and returns the statistics that start from now.</summary>
    public List<Statistic> Fit()
    {
        _sliced?.Fit(_tally.Observations);
        return _isPlainOnly && options.Window is not null ? [] : _tracks?.Fit(_tally.Observations) ?? [];
    }

    public void Sync(StateCodec state)
    {
        state.Sync(1, ref _tally);
        state.Sync(2, ref _lowest);
        state.Sync(3, ref _highest);
        state.Sync(4, ref _isPlainOnly);
        if (state.Has(6, _tracks is not null))
        {
            TrackSet tracks = _tracks ?? MakeEmptySets();
            state.Sync(5, _sliding);
            state.Sync(6, tracks);
            state.Sync(7, _sliced);
        }
    }

    [SkipLocalsInit]
    private void Slide(SlidingSample sliding, in Batch batch)
    {
        Span<ushort> starts = stackalloc ushort[batch.Length];
        starts = starts[..sliding.Add(batch, starts)];
        foreach (Track track in _sliced?.All ?? [])
        {
            track.Add(batch, starts);
        }
    }

    private TrackSet MakeTracks()
    {
        TrackSet tracks = MakeEmptySets();
        Fit();
        return tracks;
    }

    private TrackSet MakeEmptySets()
    {
        if (options.Window is { } window)
        {
            (_sliding, _sliced) = (new(window, options.IsRatio, options.Weight == Weight.Time), new(options, isSliced: true));
        }

        return _tracks = new(options) { IsPlainOnly = _isPlainOnly };
    }
}
