using Regen.State;

namespace Regen.Tracks;

/// <summary>
/// The tracks that some statistics need. Saved state says which tracks it holds, so a series can resume with other statistics:
/// tracks that no longer serve are dropped, and missing ones start from then.
/// </summary>
/// <param name="options">The series' options.</param>
/// <param name="isSliced">Whether these are fed a window's slices for blocks, to give the plain statistics but the mean.</param>
internal sealed class TrackSet(EstimatorOptions options, bool isSliced = false)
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

    /// <summary>Starts from copies of another set's tracks. Format 1 kept no slices, so its blocks stand in for them.</summary>
    public void CopyFrom(TrackSet other)
    {
        int[] copied = [.. Enumerable.Range(0, other._entries.Count).Where(index => IsWanted(other._entries[index]))];
        List<Entry> entries = [.. copied.Select(index => other._entries[index])];
        Set(entries, [.. entries.Select(Make)]);
        for (int i = 0; i < copied.Length; i++)
        {
            StateCodec.Copy(other._tracks[copied[i]].Sync, _tracks[i].Sync);
        }
    }

    /// <param name="state">The codec.</param>
    /// <param name="formerly">For format 1, which does not list its tracks: the statistics that it was saved with.</param>
    public void Sync(StateCodec state, IReadOnlyList<Statistic> formerly)
    {
        List<Entry> entries = state.Version < 2 ? Wanted(formerly) : [];
        for (int i = 0, count = state.Version < 2 ? 0 : state.SyncCount(_entries.Count); i < count; i++)
        {
            entries.Add((state.IsReading ? new(Family.Mean) : _entries[i]).Synced(state));
        }

        if (state.IsReading)
        {
            Set(entries, [.. entries.Select(Make)]);
        }

        foreach (Track track in _tracks)
        {
            track.Sync(state);
        }
    }

    private int IndexOf(Statistic statistic) => _entries.FindIndex(Entry.For(statistic).IsServedBy);

    private void Set(List<Entry> entries, Track[] tracks) =>
        (_entries, _tracks, Retained) = (entries, tracks, (RetainedTrack?)Array.Find(tracks, track => track is RetainedTrack));

    private bool IsWanted(Entry entry) => !(isSliced && entry.Family == Family.Mean) && !(IsPlainOnly && entry.Family == Family.Retained);

    // The order is that of format 1.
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
            StatisticKind.Variance => new(Family.Variance),
            StatisticKind.Above => new(Family.Share, statistic.Parameter),
            StatisticKind.Percentile or StatisticKind.Wilcoxon => new(Family.Histogram),
            StatisticKind.Gini => new(Family.ShiftedHistogram),
            _ => new(Family.Retained),
        };

        public bool Serves(Entry wanted) =>
            (Family == wanted.Family && Threshold == wanted.Threshold) || (Family == Family.Variance && wanted.Family == Family.Mean);

        public bool IsServedBy(Entry kept) => kept.Serves(this);

        public Entry Synced(StateCodec state)
        {
            (long family, double threshold, long missed) = ((long)Family, Threshold, Missed);
            state.Sync(ref family);
            state.Sync(ref threshold);
            state.Sync(ref missed);
            return new((Family)family, threshold, missed);
        }
    }
}
