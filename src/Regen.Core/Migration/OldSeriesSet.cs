using Regen.State;

namespace Regen.Migration;

/// <summary>The layout of a set of series in formats 1 and 2, and the tags that its fields have in format 3.</summary>
internal sealed class OldSeriesSet(EstimatorOptions options, IReadOnlyList<Statistic> statistics)
{
    private readonly OldEstimator _estimator = new(options, statistics);

    /// <summary>Rewrites an old payload in format 3.</summary>
    public static ReadOnlyMemory<byte> Convert(
        OldSection payload, CheckpointKind kind, EstimatorOptions options, IReadOnlyList<Statistic> statistics)
    {
        var layout = new OldSeriesSet(options, statistics);
        OldSection converted = kind == CheckpointKind.Estimator ? layout._estimator.Read(payload) : layout.Set(payload);
        return payload.Old.AtEnd ? converted.Fields.Written : throw CheckpointException.Damaged("it holds more than it should");
    }

    private OldSection Set(OldSection set) => set.Bytes(1).Bytes(2).Longs(3).Each(4, Series);

    private OldSection Series(OldSection series) => series
        .Bytes(1).OptionalBytes(2)
        .If(series.Version >= 2, s => s.Each(3, label => label.Bytes(1).Bytes(2)))
        .Longs(4).Flag(5)
        .Part(6, refreshCounter => refreshCounter.Longs(1, 2))
        .Part(7, alerts => alerts.Ints(1).Each(2, firingRule => firingRule.Bytes(1).Flag(2)))
        .Part(8, _estimator.Read)
        .If(series.Version >= 2, s => s.Bytes(9).Part(10, decisions => decisions.Bytes(1).Ints(2).Optional(3, GroupMember)));

    private OldSection GroupMember(OldSection member) => member.Bytes(1).OptionalBytes(2).OptionalBytes(3).Optional(4, Pair);

    private OldSection Pair(OldSection pair) => pair
        .List<double>(1).List<long>(2).Ints(3)
        .Part(4, turns => turns.Longs(1, 2, 3, 4).Flag(5).Longs(6, 7, 8, 9))
        .Longs(5, 6, 7)
        .Each(8, Differences);

    private OldSection Differences(OldSection differences)
    {
        // After the statistic's name comes the length of the rest, which is not needed.
        differences.Bytes(1).Old.ReadInt32();
        return differences.Doubles(2).Ints(3).Doubles(4).Part(5, Of(Statistic.Mean).Read).Part(6, Of(Statistic.Ratio).Read);

        OldEstimator Of(Statistic statistic) => new(options with { Cut = Cut.At(0), Statistics = [statistic] }, [statistic]);
    }
}
