using Regen.State;

namespace Regen.Signals;

/// <summary>The share of errors: the mean of a 1 for each error and a 0 for each other row.</summary>
internal sealed class ErrorSignal : Signal
{
    private static readonly Statistic[] Mean = [Statistic.Mean];

    private readonly Engine _engine;
    private readonly bool _needsTime;

    public ErrorSignal(EstimatorOptions options, string series)
    {
        EstimatorOptions own = Derived(options, Statistic.Mean) with { Weight = options.Weight };
        (_engine, _needsTime) = (new(own, series), own.NeedsTime);
    }

    public override void Add(in Observation observation)
    {
        bool isUsable = observation.Outcome != RowOutcome.Unknown && !(_needsTime && observation.Time is null);
        double value = !isUsable ? double.NaN : observation.IsError ? 1 : 0;
        _engine.Intake.Add(new Observation(value) { Time = observation.Time, Weight = observation.Weight });
    }

    public override void DiscardOpenBlock() => _engine.Intake.DiscardOpenBlock();

    public override IntervalEstimate Estimate(Statistic statistic, Scope scope) =>
        FewErrors.Bounded(_engine.Estimate(Mean, scope)[0].As(statistic));

    public override BootstrapDistribution? Distribution() => _engine.Settled().Ledger.Resample(Mean).Distribution(0);

    public override void Pack() => _engine.Pack();

    public override void Sync(StateCodec state) => _engine.Sync(state);
}
