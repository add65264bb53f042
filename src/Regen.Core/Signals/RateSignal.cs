using Regen.State;

namespace Regen.Signals;

/// <summary>Rows a second, or their weights a second. A row counts whether or not it has a value.</summary>
/// <remarks>It learns no cut. A load that is sent at a fixed pace would get few blocks from one.</remarks>
internal sealed class RateSignal(EstimatorOptions options, string series) : FlowSignal(options, series, cutsEverySlice: true)
{
    private double _inSlice;

    public override void Sync(StateCodec state)
    {
        base.Sync(state);
        state.Sync(20, ref _inSlice);
    }

    protected override double NumberOf(in Observation observation) => observation.Weight;

    protected override void Take(double number, bool isInSlice) => _inSlice += isInSlice ? number : 0;

    protected override double EndSlice(double seconds, DateTimeOffset end)
    {
        (double amount, _inSlice) = (_inSlice, 0);
        return amount;
    }

    protected override FlowSignal Blank() => new RateSignal(Options, Series);
}
