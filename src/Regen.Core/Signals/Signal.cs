using Regen.State;

namespace Regen.Signals;

/// <summary>
/// A series that is derived from an estimator's observations, such as a 1 for each error and a 0 for each success. It goes through
/// an <see cref="Engine"/> of its own, because it starts afresh and changes level at other moments than the values do.
/// </summary>
internal abstract class Signal : IStateful
{
    public abstract void Add(in Observation observation);

    /// <summary>Observations were lost here.</summary>
    public abstract void DiscardOpenBlock();

    /// <summary>The result for one of the statistics that this serves. It changes nothing.</summary>
    public abstract IntervalEstimate Estimate(Statistic statistic, Scope scope);

    /// <summary>The replicates behind the present epoch's interval.</summary>
    public abstract BootstrapDistribution? Distribution();

    /// <inheritdoc cref="Engine.Pack"/>
    public abstract void Pack();

    public abstract void Sync(StateCodec state);

    /// <summary>
    /// The options of a derived series. The user's cut is about the values, so it learns its own. An automatic warm-up is about
    /// the values too: here it would hide a run's first errors.
    /// </summary>
    protected static EstimatorOptions Derived(EstimatorOptions options, Statistic statistic) => options with
    {
        Statistics = [statistic],
        Cut = Cut.Auto,
        Changes = options.FindsChanges,
        Weight = Weight.Equal,
        Warmup = options.Warmup == Warmup.Auto ? null : options.Warmup,
        KeepDiagnostics = false,
    };
}
