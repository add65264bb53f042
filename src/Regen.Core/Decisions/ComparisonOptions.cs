namespace Regen;

/// <summary>What makes a candidate worse than its baseline.</summary>
public sealed record ComparisonOptions
{
    /// <summary>How much worse the candidate may be: a share of the baseline, or an amount. The default is 5%.</summary>
    public Tolerance Threshold { get; init => field = value ?? throw new ArgumentNullException(nameof(Threshold)); } = Tolerance.OfShare(
        0.05);

    /// <summary>Whether higher values are the good ones, as for throughput. By default higher is worse.</summary>
    public bool HigherIsBetter { get; init; }

    /// <summary>
    /// Set this if you compare again and again, and act on the first verdict. The interval is then stretched so that it holds
    /// at every look at once. Live comparisons set it themselves.
    /// </summary>
    public bool RepeatedLooks { get; init; }

    /// <summary>
    /// What is judged of a side that changed level. By default a finished run is judged on all of its values, and a live one
    /// (see <see cref="RepeatedLooks"/>) on what its <see cref="EstimatorOptions.Scope"/> describes.
    /// </summary>
    public Scope? Scope { get; init; }

    internal bool JudgesWholeRuns => Scope is null ? !RepeatedLooks : Scope == Regen.Scope.All;
}
