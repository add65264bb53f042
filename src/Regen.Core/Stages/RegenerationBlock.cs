using Regen.Input;

namespace Regen;

/// <summary>
/// A stretch of a series between regenerations. It also carries, unseen, the observations since the item before, so a later
/// stage can estimate any statistic, and needs every item of the stream: filter after that stage, not before it.
/// </summary>
public sealed class RegenerationBlock
{
    private readonly ObservationBuffer _observations;

    internal RegenerationBlock(ObservationBuffer observations, Cut cut) => (_observations, Cut) = (observations, cut);

    /// <summary>Whether this is a whole block.</summary>
    public BlockKind Kind { get; internal init; }

    /// <summary>The observations in the stretch; so far, if it is open.</summary>
    public long Length { get; internal init; }

    /// <summary>The sum of their values.</summary>
    public double Sum { get; internal init; }

    /// <summary>1 at first, and one more from where each change of level is found.</summary>
    public int Epoch { get; internal init; }

    /// <summary>The observations carried.</summary>
    internal int Count => _observations.Count;

    /// <summary>
    /// Unless it is open, the offset among them before which the stretch ends. A splitting knows that one observation late.
    /// </summary>
    internal int End { get; init; }

    internal bool EndsEpoch { get; init; }

    /// <summary>The cut that made it.</summary>
    internal Cut Cut { get; }

    /// <summary>The warm-up that came before the cut.</summary>
    internal Warmup? Warmup { get; init; }

    /// <summary>The observations in that.</summary>
    internal long LeftOut { get; init; }

    /// <summary>What the intake had counted when it was handed on.</summary>
    internal IntakeCounts Counts { get; init; }

    /// <summary>For example <c>closed, length 5, sum 12.3</c>.</summary>
    public override string ToString() => FormattableString.Invariant($"{Names.Of(Kind)}, length {Length:N0}, sum {Numbers.Round(Sum)}");

    /// <summary>The observations carried, with their marks, if they have what a later stage's options need.</summary>
    internal Batch ObservationsFor(EstimatorOptions options)
    {
        Batch all = _observations.All;
        bool lacksTimes = options.Window is { IsTimed: true } && all.Times.IsEmpty, lacksItems = options.NeedsItems && all.Items.IsEmpty;
        return Count == 0 || (options.IsWeighted != all.Weights.IsEmpty && !lacksTimes && !lacksItems)
            ? all
            : throw new InvalidOperationException(
                "These blocks were cut without the weights, times or items that the options need, or with others. "
                + "Give both stages the same options.");
    }
}
