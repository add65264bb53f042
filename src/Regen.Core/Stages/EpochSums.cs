using Regen.Cuts;
using Regen.Input;
using Regen.State;
using Regen.Tracks;

namespace Regen;

/// <summary>
/// The sums of the present epoch, and once there has been another, those of the whole series or window. The accumulator of an
/// epoch that ends carries on as the whole's, so nothing is counted twice while a series is steady.
/// </summary>
internal sealed class EpochSums(EstimatorOptions options) : IBlockSink, IStateful
{
    private Accumulator? _whole;

    public Accumulator Present { get; private set; } = new(options);

    /// <summary>Null while the present epoch is all that there is, or all that is in the window.</summary>
    public Accumulator? Whole => _whole?.Count > Present.Tally.Observations ? _whole : null;

    public void Add(in Batch batch, ReadOnlySpan<ushort> ends)
    {
        Present.Add(batch, ends);
        _whole?.Add(batch, []);
        _whole = Whole;
    }

    public void DiscardOpenBlock() => Present.DiscardOpenBlock();

    public void EndEpoch()
    {
        if (_whole is null)
        {
            (_whole = Present).KeepPlainOnly();
        }

        Present = new(options);
    }

    /// <summary>After a restore: returns the statistics that start from now.</summary>
    public List<Statistic> Fit()
    {
        _whole?.Fit();
        return Present.Fit();
    }

    public EpochSums Copy()
    {
        var copy = new EpochSums(options);
        StateCodec.Copy(Sync, copy.Sync);
        return copy;
    }

    public void Sync(StateCodec state)
    {
        state.Sync(1, Present);
        if (state.Has(2, _whole is not null))
        {
            state.Sync(2, _whole ??= new(options));
        }
    }
}
