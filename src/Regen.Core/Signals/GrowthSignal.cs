using Regen.State;

namespace Regen.Signals;

/// <summary>The change of the value in a second, and from that the time until it reaches a limit.</summary>
internal sealed class GrowthSignal(EstimatorOptions options, string series) : FlowSignal(options, series, cutsEverySlice: false)
{
    private double? _first;
    private double _atSliceStart;
    private double _value;

    public override void Sync(StateCodec state)
    {
        base.Sync(state);
        state.Sync(20, ref _first);
        state.Sync(21, ref _atSliceStart);
        state.Sync(22, ref _value);
    }

    protected override double NumberOf(in Observation observation) => observation.Value;

    protected override void Take(double number, bool isInSlice)
    {
        _first ??= number;
        _value = number;
        _atSliceStart = isInSlice ? _atSliceStart : number;
    }

    protected override double EndSlice(double seconds, DateTimeOffset end)
    {
        (double step, _atSliceStart) = (_value - _atSliceStart, _value);
        return step;
    }

    protected override FlowSignal Blank() => new GrowthSignal(Options, Series);

    protected override IntervalEstimate Describe(Statistic statistic, Scope scope)
    {
        // A forecast starts from now, so it goes by the present epoch's growth, whatever the scope.
        bool isForecast = statistic.Kind == StatisticKind.TimeTo;
        IntervalEstimate growth = base.Describe(statistic, isForecast ? Scope.Current : scope) with
        {
            Latest = _first is null ? null : _value,
        };
        return isForecast ? TimeToLimit.Of(growth, new(statistic.Parameter, _first ?? 0)) : growth;
    }
}
