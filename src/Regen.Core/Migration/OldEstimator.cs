using System.Runtime.InteropServices;
using Regen.State;

namespace Regen.Migration;

/// <summary>
/// The layout of an estimator in formats 1 and 2, and the tags that its fields have in format 3. A method is named for the type that
/// reads its section. The sizes here are those of the old releases, and must not follow today's constants.
/// </summary>
/// <param name="options">They decide which parts were stored.</param>
/// <param name="statistics">Those that it was saved with.</param>
internal sealed class OldEstimator(EstimatorOptions options, IReadOnlyList<Statistic> statistics)
{
    private const int SliceLength = 8;
    private const int ReferenceSlices = 32;
    private const int FirstSlices = 64;
    private const int ReferenceBins = 97;
    private const int GridCells = 48;

    private readonly OldTracks _tracks = new(options);

    public OldSection Read(OldSection estimator) => estimator
        .Bytes(1)
        .Part(2, Intake)
        .If(options.Warmup is not null, e => e.Part(3, warmupGate => warmupGate.Longs(1).OptionalLong(2).Optional(3, Backlog)))
        .Part(4, estimator.Version >= 2 ? Ledger : LedgerOfFormat1);

    private static OldSection Intake(OldSection intake)
    {
        OldSection counts = intake.Next().Longs(1, 2).OptionalLong(3).OptionalDouble(4).If(intake.Version >= 2, c => c.Longs(5, 6));
        bool hasTimeJumps = intake.Version >= 2 && counts.Reread().Has(3);
        return intake.With(1, counts).OptionalDouble(2).OptionalList<double>(3).If(hasTimeJumps, i => i.Part(4, TimeJumps));
    }

    private static OldSection TimeJumps(OldSection jumps) => jumps
        .Longs(1).Ints(2, 3).Longs(4)
        .Each(5, waiting => waiting.Doubles(1).OptionalDouble(2).OptionalDouble(3).Longs(4).OptionalList<double>(5));

    private static OldSection Backlog(OldSection backlog) => backlog.Part(1, OldTracks.Buffer).List<int>(2);

    private static OldSection BlockTally(OldSection tally) => tally.Longs(1, 2, 3, 4, 5, 6, 7).Flag(8);

    private static OldSection EpochStart(OldSection start) => start.Longs(1, 2).Ints(3, 4);

    private static OldSection Dependence(OldSection dependence) => dependence.Doubles(1, 2, 3, 4, 5, 6, 7);

    private static OldSection Reference(OldSection reference) =>
        reference.Doubles(1, 2).Array<int>(3, ReferenceBins).Array<float>(4, ReferenceBins).Ints(5, 6);

    private static OldSection Cusums(OldSection cusums) =>
        cusums.Array<float>(1, 8).Array<float>(2, 8).Array<float>(3, 8).Array<float>(4, 8).Array<float>(5, 72).Doubles(6, 7, 8, 9);

    private static OldSection ReturnTest(OldSection test) =>
        test.Part(1, Reference).Doubles(2).Ints(3).Part(4, Dependence).Part(5, Dependence).Doubles(6);

    private static OldSection PseudoAtomFit(OldSection fit) => fit
        .Part(1, grid => grid.Array<double>(1, GridCells + 1).Array<double>(2, GridCells * GridCells).Array<int>(3, GridCells * GridCells))
        .Ints(2, 3);

    private static OldSection EndedEpoch(OldSection epoch)
    {
        epoch.Part(1, EpochStart).Longs(2, 3).Each(4, figures => figures.Doubles(1, 2, 3, 4, 5, 6).Longs(7));
        for (int left = epoch.Reread().CountOf(4); left > 0; left--)
        {
            epoch.List<char>(5);
        }

        return epoch;
    }

    private OldSection Ledger(OldSection ledger) => ledger
        .Part(1, Segmenter)
        .Part(2, sums => sums.Part(1, Accumulator).Optional(2, Accumulator))
        .Part(3, history => history.Each(1, EndedEpoch))
        .Each(4, stallValue => stallValue.List<char>(1).Doubles(2));

    private OldSection Segmenter(OldSection segmenter)
    {
        OldSection cutter = segmenter.Next().Longs(1, 2);
        segmenter.Ints(2);
        return segmenter
            .With(1, Markers(cutter.Part(3, BlockTally).Part(4, Backlog)))
            .Part(3, EpochStart).OptionalDouble(4).Part(5, trend => trend.Longs(1, 2)).Optional(6, ChangeDetector);
    }

    /// <summary>The last fields of a cutter.</summary>
    private OldSection Markers(OldSection cutter)
    {
        if (options.Cut.Learning is null)
        {
            return cutter.If(options.Cut.NewHistory is not null, c => c.Part(8, marker => marker.List<double>(1)));
        }

        bool isPseudoAtom = cutter.OptionalDouble(5).Flag(6).Reread().ReadBoolean(6);
        return cutter
            .Optional(7, PseudoAtomFit)
            .If(isPseudoAtom, c => c.Part(8, marker => marker.Array<double>(1, 64).List<ushort>(2).Ints(3, 4)));
    }

    private OldSection ChangeDetector(OldSection detector)
    {
        long slices = detector.Array<double>(1, (options.IsRatio ? 2 : 1) * SliceLength).Ints(2).Longs(3, 4, 5, 6).Reread().ReadInt64(3);
        return detector
            .If(slices < FirstSlices, d => d.Part(7, first => first.Each(1, slice => slice.Doubles(1, 2, 3))))
            .If(slices >= ReferenceSlices, d => d.Part(8, Reference).Part(9, Dependence).Part(10, Cusums))
            .Optional(11, ReturnTest);
    }

    private OldSection Accumulator(OldSection sums) =>
        sums.Part(1, BlockTally).Doubles(2, 3).Flag(4).If(sums.Old.ReadBoolean(), _tracks.Read);

    /// <summary>Format 1 found no changes and held no values back. It kept what it knew of epochs in the accumulator.</summary>
    private OldSection LedgerOfFormat1(OldSection ledger)
    {
        OldSection cutter = ledger.Next().Longs(1, 2), segmenter = ledger.Next().Ints(2);
        if (options.Cut.Learning is not null)
        {
            // These bytes scheduled reviews of the cut, which are no longer made.
            ledger.Old.Take(28);
            cutter.Optional(4, Backlog);
        }

        Markers(cutter);
        OldSection tally = BlockTally(ledger.Next()), sums = ledger.Next().With(1, tally).Doubles(2, 3);
        segmenter.With(1, cutter.With(3, tally)).Part(3, start => start.Ints(4));
        foreach (Statistic statistic in ledger.Old.ReadBoolean() ? statistics : [])
        {
            ledger.Part(4, stallValue => stallValue.With(1, statistic.Name).Doubles(2));
        }

        double? lastPassedOn = ledger.Old.ReadBoolean() ? _tracks.ReadFormat1(sums, statistics) : null;
        if ((LastHeld(cutter.Reread()) ?? (tally.Reread().ReadInt64(1) > 0 ? lastPassedOn : null)) is { } latest)
        {
            segmenter.With(4, latest);
        }

        return ledger.With(1, segmenter).Part(2, epochSums => epochSums.With(1, sums));
    }

    private static double? LastHeld(StateReader cutter)
    {
        using StateCodec.Section backlog = cutter.Open(4), buffer = cutter.Open(1);
        return MemoryMarshal.Cast<byte, double>(cutter.ReadBytes(1).AsSpan()) is [.., double last] ? last : null;
    }
}
