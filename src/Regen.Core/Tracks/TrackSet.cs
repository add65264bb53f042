using Regen.State;

namespace Regen.Tracks;

/// <summary>
/// The tracks that some statistics need. Saved state says which tracks it holds, so a series can resume with other statistics:
/// tracks that no longer serve are dropped, and missing ones start from then.
/// </summary>
/// <param name="options">The series' options.</param>
/// <param name="isSliced">Whether these are fed a window's slices for blocks, to give the plain statistics but the mean.</param>
internal sealed class TrackSet(EstimatorOptions options, bool isSliced = false) : IStateful
{
    private const int SlicedCapacity = 256;

    private Track[] _tracks = [];
    private List<Entry> _entries = [];

    /// <summary>Unless they are sliced, the mean's comes first.</summary>
    public Track[] All => _tracks;

    public RetainedTrack? Retained { get; private set; }

    /// <summary>Leaves out the statistics that retain their values.</summary>
    public bool IsPlainOnly { get => field || isSliced; set; }

    public Track? Of(Statistic statistic)
    {
        int index = IndexOf(statistic);
        return index < 0 ? null : _tracks[index];
    }

    /// <summary>How many of the epoch's observations came before a statistic's track began.</summary>
    public long Missed(Statistic statistic) => IndexOf(statistic) is >= 0 and int index ? _entries[index].Missed : 0;

    /// <summary>Makes the tracks fit the options' statistics, and returns those that had none.</summary>
    /// <param name="observations">How many the epoch has had.</param>
    public List<Statistic> Fit(long observations)
    {
        List<Entry> wanted = Wanted(options.Statistics), entries = [];
        List<Track> tracks = [];
        for (int i = 0; i < _entries.Count; i++)
        {
            if ((i == 0 && !isSliced) || wanted.Exists(_entries[i].Serves))
            {
                entries.Add(_entries[i]);
                tracks.Add(_tracks[i]);
            }
        }

        List<Statistic> unserved = [.. options.Statistics.Where(statistic => !entries.Exists(Entry.For(statistic).IsServedBy))];
        foreach (Entry missing in wanted.FindAll(entry => !entries.Exists(entry.IsServedBy)))
        {
            entries.Add(missing with { Missed = observations });
            tracks.Add(Make(missing));
        }

        Set(entries, [.. tracks]);
        return unserved;
    }

    public void Sync(StateCodec state)
    {
        List<Entry> entries = [];
        for (int i = 0, count = state.CountOf(1, _entries.Count); i < count; i++)
        {
            using StateCodec.Section section = state.Open(1);
            entries.Add((state.IsReading ? new(Family.Mean) : _entries[i]).Synced(state));
        }

        if (state.IsReading)
        {
            Set(entries, [.. entries.Select(Make)]);
        }

        foreach (Track track in _tracks)
        {
            state.Sync(2, track);
        }
    }

    private int IndexOf(Statistic statistic) => _entries.FindIndex(Entry.For(statistic).IsServedBy);

    private void Set(List<Entry> entries, Track[] tracks) =>
        (_entries, _tracks, Retained) = (entries, tracks, (RetainedTrack?)Array.Find(tracks, track => track is RetainedTrack));

    private bool IsWanted(Entry entry) => !(isSliced && entry.Family == Family.Mean) && !(IsPlainOnly && entry.Family == Family.Retained);

    private List<Entry> Wanted(IReadOnlyList<Statistic> statistics)
    {
        List<Entry> entries = [new(statistics.Contains(Statistic.Variance) ? Family.Variance : Family.Mean)];
        foreach (Entry entry in statistics.Select(Entry.For))
        {
            if (!entries.Exists(entry.IsServedBy))
            {
                entries.Insert(entries.Count - (entries[^1].Family == Family.Retained ? 1 : 0), entry);
            }
        }

        return entries.FindAll(IsWanted);
    }

    private Track Make(Entry entry)
    {
        EstimatorOptions own = isSliced ? options with { MaxBlocks = SlicedCapacity } : options;
        Track track = entry.Family switch
        {
            Family.Mean => new MeanTrack(own),
            Family.Variance => new VarianceTrack(own),
            Family.Share => new ShareTrack(own, entry.Threshold),
            Family.Histogram or Family.ShiftedHistogram => new HistogramTrack(own, isShifted: entry.Family == Family.ShiftedHistogram),
            Family.Retained => new RetainedTrack(own),
            _ => throw CheckpointException.Damaged("it holds an unknown kind of statistic"),
        };
        track.IsSliced = isSliced;
        return track;
    }

    /// <summary>The numbers are stored.</summary>
    private enum Family : long
    {
        Mean,
        Variance,
        Share,
        Histogram,
        ShiftedHistogram,
        Retained,
    }

    /// <summary>What a track is for. As a class, it shares the framework's precompiled lists and queries.</summary>
    private sealed record Entry(Family Family, double Threshold = 0, long Missed = 0)
    {
        public static Entry For(Statistic statistic) => statistic.Kind switch
        {
            StatisticKind.Mean or StatisticKind.Ratio or StatisticKind.PerCycle => new(Family.Mean),
            StatisticKind.Count or StatisticKind.Min or StatisticKind.Max => new(Family.Mean),
            StatisticKind.Variance => new(Family.Variance),
            StatisticKind.Above => new(Family.Share, statistic.Parameter),
            StatisticKind.Percentile or StatisticKind.Wilcoxon => new(Family.Histogram),
            StatisticKind.Gini => new(Family.ShiftedHistogram),
            _ => new(Family.Retained),
        };

        public bool Serves(Entry wanted) =>
            (Family == wanted.Family && Threshold == wanted.Threshold) || (Family == Family.Variance && wanted.Family == Family.Mean);

        public bool IsServedBy(Entry kept) => kept.Serves(this);

        public Entry Synced(StateCodec state) =>
            new((Family)state.Synced(1, (long)Family), state.Synced(2, Threshold), state.Synced(3, Missed));
    }
}
