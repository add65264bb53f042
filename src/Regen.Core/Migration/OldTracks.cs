namespace Regen.Migration;

/// <summary>The layout of an accumulator's tracks in formats 1 and 2, and the tags that their fields have in format 3.</summary>
internal sealed class OldTracks(EstimatorOptions options)
{
    private readonly bool _isWindowed = options.Window is not null;

    /// <summary>The kinds of track that those formats had, by their stored numbers.</summary>
    private enum Family
    {
        Mean,
        Variance,
        Share,
        Histogram,
        ShiftedHistogram,
        Retained,
    }

    public static OldSection Buffer(OldSection buffer) => buffer
        .List<double>(1).OptionalList<double>(2).OptionalList<double>(3).OptionalList<long>(4).OptionalList<double>(5)
        .If(buffer.Version >= 2, b => b.OptionalList<byte>(6));

    /// <summary>Adds the window's slices and the sets of tracks to an accumulator.</summary>
    public OldSection Read(OldSection sums) =>
        sums.If(_isWindowed, s => s.Part(5, SlidingSample)).Part(6, TrackSet).If(_isWindowed, s => s.Part(7, TrackSet));

    /// <summary>Likewise for format 1, which does not list its tracks. Returns the latest value that they were given.</summary>
    public double ReadFormat1(OldSection sums, IReadOnlyList<Statistic> statistics)
    {
        sums.If(_isWindowed, s => s.Part(5, SlidingSample));
        (Family Family, double Threshold)[] entries =
        [
            (statistics.Contains(Statistic.Variance) ? Family.Variance : Family.Mean, 0),
            .. statistics.Select(EntryFor).Where(entry => entry.Family > Family.Variance).Distinct()
                .OrderBy(entry => entry.Family == Family.Retained),
        ];
        OldSection[] tracks = [.. entries.Select(entry => Track(sums.Next(), entry.Family))];

        // Format 1 kept no tracks of a window's slices, so its blocks stand in for them.
        sums.With(6, SetOf(_ => true)).If(_isWindowed, s => s.With(7, SetOf(family => family is not (Family.Mean or Family.Retained))));
        return tracks[0].Reread().ReadDouble(5);

        OldSection SetOf(Func<Family, bool> isWanted)
        {
            OldSection set = sums.Next();
            int[] wanted = [.. Enumerable.Range(0, entries.Length).Where(i => isWanted(entries[i].Family))];
            Array.ForEach(wanted, i => set.Part(1, entry => entry.With(1, (long)entries[i].Family).With(2, entries[i].Threshold)));
            Array.ForEach(wanted, i => set.With(2, tracks[i]));
            return set;
        }
    }

    private static (Family Family, double Threshold) EntryFor(Statistic statistic) => statistic.Kind switch
    {
        StatisticKind.Mean or StatisticKind.Ratio or StatisticKind.PerCycle or StatisticKind.Variance => (Family.Mean, 0),
        StatisticKind.Above => (Family.Share, statistic.Parameter),
        StatisticKind.Percentile or StatisticKind.Wilcoxon => (Family.Histogram, 0),
        StatisticKind.Gini => (Family.ShiftedHistogram, 0),
        _ => (Family.Retained, 0),
    };

    private static OldSection SlidingSample(OldSection sample) =>
        sample.Each(1, slice => slice.Longs(1, 2).Doubles(3, 4, 5, 6, 7, 8)).Longs(2).Doubles(3, 4);

    private static OldSection BlockSums(OldSection sums) => sums.List<double>(1).Doubles(2, 3);

    private static OldSection RunningMoments(OldSection moments) =>
        moments.Part(1, powers => powers.Doubles(1, 2, 3, 4, 5, 6, 7, 8, 9)).Doubles(2, 3).Ints(4).Longs(5, 6);

    private static OldSection Bucket(OldSection bucket) => bucket.Longs(1, 2).Doubles(3, 4).Ints(5, 6);

    // Format 1 had only the usual grid, whose fields are all 0, and kept no exact values.
    private static OldSection BucketTable(OldSection table) => table.Version >= 2
        ? table.Each(1, Bucket).Longs(2, 3, 4).Ints(5)
        : table.Each(1, Bucket).With(2, 0).With(3, 0).With(4, 0).With(5, 0);

    private static OldSection HistogramTrack(OldSection track)
    {
        track.Part(10, BucketTable).Doubles(11).Flag(12).If(track.Version >= 2, t => t.Part(13, loose => loose.Each(1, Bucket).Ints(2)));
        for (int left = track.Old.ReadInt32(); left > 0; left--)
        {
            track.Bytes(14);
        }

        return track;
    }

    private OldSection TrackSet(OldSection set)
    {
        List<Family> families = [];
        set.Each(1, entry =>
        {
            families.Add((Family)entry.Longs(1).Doubles(2).Longs(3).Reread().ReadInt32(1));
            return entry;
        });
        families.ForEach(family => set.With(2, Track(set.Next(), family)));
        return set;
    }

    private OldSection Track(OldSection track, Family family)
    {
        track.Part(1, BlockStore).Longs(2, 3, 4).Doubles(5).Flag(6);
        return family switch
        {
            Family.Mean => MeanTrack(track),
            Family.Variance => MeanTrack(track).Part(30, BlockSums).Doubles(31).If(track.Version >= 2, t => t.Doubles(32, 33, 34)),
            Family.Share => SumTrack(track).If(track.Version >= 2, t => t.Doubles(20, 21)),
            Family.Histogram or Family.ShiftedHistogram => HistogramTrack(track),
            Family.Retained => track.Part(10, Buffer).List<int>(11),
            _ => throw CheckpointException.Damaged("it holds an unknown kind of statistic"),
        };
    }

    private OldSection BlockStore(OldSection store) =>
        store.List<long>(1).If(_isWindowed, s => s.List<long>(2).List<long>(3)).Longs(4, 5, 6, 7);

    private OldSection SumTrack(OldSection track) => track.Part(10, BlockSums).If(options.IsWeighted, t => t.Part(11, BlockSums));

    private OldSection MeanTrack(OldSection track) =>
        SumTrack(track).If(_isWindowed, t => t.List<double>(20)).Part(21, RunningMoments).Doubles(22).Flag(23).Doubles(24, 25);
}
