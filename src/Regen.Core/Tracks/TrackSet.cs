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
    private Entry[] _entries = [];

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
        Entry[] wanted = Wanted(options.Statistics);
        List<(Entry Entry, Track Track)> kept = [.. _entries.Zip(_tracks)
            .Where((pair, index) => (index == 0 && !isSliced) || Array.Exists(wanted, entry => pair.First.Serves(entry)))];
        Entry[] missing = Array.FindAll(wanted, entry => !kept.Exists(pair => pair.Entry.Serves(entry)));
        List<Statistic> unserved = [.. options.Statistics.Where(statistic => !kept.Exists(pair => pair.Entry.Serves(Entry.For(statistic))))];
        kept.AddRange(missing.Select(entry => (entry with { Missed = observations }, Make(entry))));
        Set([.. kept.Select(pair => pair.Entry)], [.. kept.Select(pair => pair.Track)]);
        return unserved;
    }

    /// <summary>Starts from copies of another set's tracks. Format 1 kept no slices, so its blocks stand in for them.</summary>
    public void CopyFrom(TrackSet other)
    {
        int[] copied = [.. Enumerable.Range(0, other._entries.Length).Where(index => IsWanted(other._entries[index]))];
        Entry[] entries = Array.ConvertAll(copied, index => other._entries[index]);
        Set(entries, Array.ConvertAll(entries, Make));
        for (int i = 0; i < copied.Length; i++)
        {
            StateCodec.Copy(other._tracks[copied[i]].Sync, _tracks[i].Sync);
        }
    }

    /// <param name="state">The codec.</param>
    /// <param name="formerly">For format 1, which does not list its tracks: the statistics that it was saved with.</param>
    public void Sync(StateCodec state, IReadOnlyList<Statistic> formerly)
    {
        List<Entry> entries = state.Version >= 2 ? [.. _entries] : [.. Wanted(formerly)];
        if (state.Version >= 2)
        {
            state.Sync(entries);
        }

        if (state.IsReading)
        {
            Set([.. entries], [.. entries.Select(Make)]);
        }

        foreach (Track track in _tracks)
        {
            track.Sync(state);
        }
    }

    private int IndexOf(Statistic statistic)
    {
        var wanted = Entry.For(statistic);
        return Array.FindIndex(_entries, entry => entry.Serves(wanted));
    }

    private void Set(Entry[] entries, Track[] tracks) =>
        (_entries, _tracks, Retained) = (entries, tracks, (RetainedTrack?)Array.Find(tracks, track => track is RetainedTrack));

    private bool IsWanted(Entry entry) => !(isSliced && entry.Family == Family.Mean) && !(IsPlainOnly && entry.Family == Family.Retained);

    // The order is that of format 1.
    private Entry[] Wanted(IReadOnlyList<Statistic> statistics)
    {
        List<Entry> entries = [new(statistics.Contains(Statistic.Variance) ? Family.Variance : Family.Mean)];
        foreach (Entry entry in statistics.Select(Entry.For).OrderBy(entry => entry.Family == Family.Retained))
        {
            if (!entries.Exists(other => other.Serves(entry)))
            {
                entries.Add(entry);
            }
        }

        return [.. entries.Where(IsWanted)];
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

    /// <summary>What a track is for. Its fields are stored as they lie.</summary>
    private readonly record struct Entry(Family Family, double Threshold = 0, long Missed = 0)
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
    }
}
