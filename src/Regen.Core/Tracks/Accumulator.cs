using Regen.Blocks;
using Regen.Cuts;
using Regen.Input;
using Regen.Reductions;
using Regen.State;

namespace Regen.Tracks;

/// <summary>The engine's third stage: feeds a marked series to the tracks that its statistics need.</summary>
internal sealed class Accumulator : IBlockSink
{
    private readonly EstimatorOptions _options;

    // The mean's track comes first. They are made with the first observation, so a series that is still learning has none.
    private Track[] _tracks = [];
    private SlidingSample? _sliding;
    private BlockTally _tally;
    private double _lowest = double.PositiveInfinity;
    private double _highest = double.NegativeInfinity;
    private double[]? _epochEndValues;
    private int _briefEpochs;

    public Accumulator(EstimatorOptions options) => _options = options;

    public EstimatorOptions Options => _options;

    public BlockTally Tally => _tally;

    public long OpenLength => _tally.Open;

    public long LongestBlock => _tally.Longest;

    /// <summary>How many epochs in a row stalled soon after they began.</summary>
    public int BriefEpochs => _briefEpochs;

    public void Add(in Batch batch, ReadOnlySpan<ushort> ends)
    {
        if (_tracks.Length == 0)
        {
            MakeTracks();
        }

        (_tracks[^1] as RetainedTrack)?.MakeRoom(batch.Length);
        _tally.Add(batch.Length, ends);
        if (_sliding is null)
        {
            Scan.Widen(ref _lowest, ref _highest, batch.Values);
        }

        _sliding?.Add(batch);
        foreach (Track track in _tracks)
        {
            track.Add(batch, ends);
        }
    }

    public void DiscardOpenBlock()
    {
        _tally.DiscardOpenBlock();
        foreach (Track track in _tracks)
        {
            track.DiscardOpenBlock();
        }
    }

    public void EndEpoch()
    {
        _briefEpochs = _tally.Observations - _tally.Open < Stalls.BriefEpoch ? _briefEpochs + 1 : 0;
        bool hasStalled = OpenLength > Stalls.LongOpenBlock || OpenLength >= Stalls.LastingStall(LongestBlock);
        _epochEndValues = [.. _options.Statistics.Select(statistic => hasStalled ? TrackOf(statistic).OpenValue(statistic) : double.NaN)];
        (_tracks, _sliding, _tally, _lowest, _highest) = ([], null, default, double.PositiveInfinity, double.NegativeInfinity);
    }

    public double? OpenValue(Statistic statistic) => OpenLength > Stalls.LongOpenBlock ? Numbers.Known(TrackOf(statistic).OpenValue(statistic)) : null;

    /// <summary>The open value of the stall that ended the last epoch.</summary>
    public double? EpochEndValue(Statistic statistic) => Numbers.Known(_epochEndValues?[_options.Statistics.TakeWhile(other => !other.Equals(statistic)).Count()]);

    public RunningStatistics Running() => _tracks is [MeanTrack mean, ..] ? mean.Running(_tally.InBlocks) : new();

    /// <summary>The rise of the values with each observation, by least squares on the stored blocks.</summary>
    public double Slope() => _tracks is [MeanTrack mean, ..] && !_options.IsRatio ? mean.Slope() : 0;

    public SampleSummary Sample() =>
        _sliding?.Summary() ?? new(_tally.Observations, _tracks is [MeanTrack mean, ..] ? mean.SampleMean(mean.Stored()) : double.NaN, _lowest, _highest);

    /// <summary>For each of some statistics, its stored blocks and what they reduce to; null while it has no block.</summary>
    public (StoredBlocks Stored, Reduction? Reduction)?[] Reduce(IReadOnlyList<Statistic> statistics, SampleSummary sample)
    {
        var found = new (StoredBlocks, Reduction?)?[statistics.Count];
        foreach (Track track in _tracks)
        {
            StoredBlocks? stored = null;
            Func<Statistic, Reduction?>? reduce = null;
            for (int i = 0; i < found.Length; i++)
            {
                if (TrackOf(statistics[i]) == track && (stored ??= track.Stored()).Count > 0)
                {
                    reduce ??= track.Reduce(stored, sample);
                    found[i] = (stored, reduce(statistics[i]));
                }
            }
        }

        return found;
    }

    public void Sync(StateCodec state)
    {
        _tally.Sync(state);
        state.Sync(ref _lowest);
        state.Sync(ref _highest);
        state.Sync(ref _briefEpochs);
        if (state.SyncFlag(_epochEndValues is not null))
        {
            state.Sync(_epochEndValues ??= new double[_options.Statistics.Count]);
        }

        if (state.SyncFlag(_tracks.Length > 0) && state.IsReading)
        {
            MakeTracks();
        }

        _sliding?.Sync(state);
        foreach (Track track in _tracks)
        {
            track.Sync(state);
        }
    }

    private void MakeTracks()
    {
        List<Track> tracks = [_options.Statistics.Contains(Statistic.Variance) ? new VarianceTrack(_options) : new MeanTrack(_options)];
        foreach (Statistic statistic in _options.Statistics)
        {
            if (!statistic.RetainsValues && !tracks.Exists(track => track.Serves(statistic)))
            {
                tracks.Add(statistic.Kind == StatisticKind.Above
                    ? new ShareTrack(_options, statistic.Parameter)
                    : new HistogramTrack(_options, isShifted: statistic.Kind == StatisticKind.Gini));
            }
        }

        if (_options.Statistics.Any(statistic => statistic.RetainsValues))
        {
            tracks.Add(new RetainedTrack(_options));
        }

        (_tracks, _sliding) = ([.. tracks], _options.Window is { } window ? new(window, _options.IsRatio) : null);
    }

    private Track TrackOf(Statistic statistic) => _tracks.First(track => track.Serves(statistic));
}
