using System.Runtime.CompilerServices;
using Regen.Blocks;
using Regen.Cuts;
using Regen.Input;
using Regen.State;

namespace Regen.Tracks;

/// <summary>A track that keeps, for each group, the sum of one term for each observation, and the sum of their weights.</summary>
internal abstract class SumTrack(EstimatorOptions options) : Track(options.MaxBlocks, options.Window)
{
    protected BlockSums Sums { get; } = new();

    /// <summary>Null for equal weights, where the store's lengths serve.</summary>
    protected BlockSums? Weights { get; } = options.IsWeighted ? new() : null;

    protected double OpenWeight => Weights?.Open ?? OpenLength;

    public override void Sync(StateCodec state)
    {
        base.Sync(state);
        state.Sync(10, Sums);
        state.Sync(11, Weights);
    }

    /// <summary>The observations' terms: either in <paramref name="room"/>, or the values themselves with an origin to subtract.</summary>
    protected abstract ReadOnlySpan<double> Terms(in Batch observations, Span<double> room, out double origin);

    /// <summary>Sees the sum and weight of each block as it closes.</summary>
    protected virtual void Closed(ReadOnlySpan<double> sums, ReadOnlySpan<double> weights)
    {
    }

    protected double[] WeightsOf(StoredBlocks stored) => Weights is null ? stored.Lengths : stored.Fold(Weights.ByGroup());

    [SkipLocalsInit]
    protected override void Extend(in Batch observations)
    {
        Span<double> room = stackalloc double[observations.Length];
        Sums.Extend(Terms(observations, room, out double origin), origin);
        Weights?.Extend(observations.Weights, 0);
    }

    [SkipLocalsInit]
    protected override void Close(in Batch observations, ReadOnlySpan<ushort> ends, int offset)
    {
        Span<double> room = stackalloc double[observations.Length];
        Span<double> sums = stackalloc double[ends.Length], weights = stackalloc double[ends.Length];
        Sums.Close(Terms(observations, room, out double origin), origin, ends, offset, sums);
        if (Weights is null)
        {
            BlockEnds.Lengths(ends, offset - OpenLength, weights);
        }
        else
        {
            Weights.Close(observations.Weights, 0, ends, offset, weights);
        }

        Closed(sums, weights);
    }

    protected override void DropOpen()
    {
        Sums.DropOpen();
        Weights?.DropOpen();
    }

    protected override void Seal()
    {
        Sums.Seal();
        Weights?.Seal();
    }

    protected override void Merge(ReadOnlySpan<bool> joins)
    {
        Sums.Merge(joins);
        Weights?.Merge(joins);
    }

    protected override void Evict(int groups, long blocks, long length)
    {
        Sums.Evict(groups);
        Weights?.Evict(groups);
    }

    /// <summary>Multiplies terms by their observations' weights, if they have any.</summary>
    protected static Span<double> Weighted(Span<double> terms, in Batch observations)
    {
        Vectors.Multiply(terms[..observations.Weights.Length], observations.Weights);
        return terms;
    }
}
