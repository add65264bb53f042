using Regen.Cuts;
using Regen.Input;

namespace Regen;

/// <summary>
/// A stretch of a series between regenerations. It also carries, unseen, the observations since the item before, so a later
/// stage can estimate any statistic, and needs every item of the stream: filter after that stage, not before it.
/// </summary>
public sealed class RegenerationBlock
{
    private readonly ObservationBuffer _observations;

    internal RegenerationBlock(ObservationBuffer observations) => _observations = observations;

    /// <summary>Whether this is a whole block.</summary>
    public BlockKind Kind { get; internal init; }

    /// <summary>The observations in the stretch; so far, if it is open.</summary>
    public long Length { get; internal init; }

    /// <summary>The sum of their values.</summary>
    public double Sum { get; internal init; }

    /// <summary>1 at first, and one more each time that a learned cut starts again.</summary>
    public int Epoch => Progress.Epoch;

    /// <summary>The observations carried.</summary>
    internal int Count => _observations.Count;

    /// <summary>Unless it is open, the offset among them before which the stretch ends. A splitting knows that one observation late.</summary>
    internal int End { get; init; }

    internal bool EndsEpoch { get; init; }

    internal CutProgress Progress { get; init; }

    /// <summary>For example <c>closed, length 5, sum 12.3</c>.</summary>
    public override string ToString() => FormattableString.Invariant($"{Names.Of(Kind)}, length {Length:N0}, sum {Numbers.Round(Sum)}");

    internal CutProgress Replay(IBlockSink sink, EstimatorOptions options, int offset, int count)
    {
        if ((Progress.Cut.IsLearned || Progress.Cut.IsPseudoAtom) && options.Statistics.Contains(Statistic.PerCycle))
        {
            throw new InvalidOperationException("per-cycle depends on where the series is cut, but these blocks come from a learned cut.");
        }

        bool isLast = offset + count == Count;
        if (count > 0)
        {
            Batch batch = _observations.All.Slice(offset, count);
            if ((options.IsWeighted, options.Window is { IsTimed: true }) != (!batch.Weights.IsEmpty, !batch.Times.IsEmpty) || (options.NeedsItems && batch.Items.IsEmpty))
            {
                throw new InvalidOperationException(
                    "These blocks were cut without the weights, times or items that the options need, or with others. Give both stages the same options.");
            }

            sink.Add(batch, Kind != BlockKind.Open && isLast ? [(ushort)(End - offset)] : []);
        }

        if (!EndsEpoch || !isLast)
        {
            return Progress;
        }

        sink.EndEpoch();
        return Progress with { Cut = CutInUse.Of(Cut.Auto, null), Epoch = Epoch + 1 };
    }
}
