namespace Regen;

/// <summary>What makes a candidate worse than its baseline.</summary>
public sealed record ComparisonOptions
{
    /// <summary>How much worse the candidate may be: a share of the baseline, or an amount. The default is 5%.</summary>
    public Tolerance Threshold { get; init => field = value ?? throw new ArgumentNullException(nameof(Threshold)); } = Tolerance.OfShare(
        0.05);

    /// <summary>
    /// Whether higher values are the good ones, as for throughput. By default higher is worse. Whatever this says, more errors are
    /// worse, and a higher rate, count or time to a limit is better.
    /// </summary>
    public bool HigherIsBetter { get; init; }

    /// <summary>
    /// A rise in the share of errors that need not be ruled out: 0.005 by default, or half a percentage point. No run could show that
    /// rare errors have risen by under 5% of themselves. A rise that the data do show to be past the threshold is worse all the same.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">It is not from 0 to 1.</exception>
    public double ErrorMargin
    {
        get;
        init => field = value is >= 0 and <= 1
            ? value
            : throw new ArgumentOutOfRangeException(nameof(ErrorMargin), "The margin for errors must be a share from 0 to 1 (100%).");
    } = 0.005;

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

    /// <summary>Whether statistics of the values are compared too, so that a threshold that is a bare amount is meant for those.</summary>
    internal bool AmountIsOfValues { get; init; }

    /// <summary>
    /// The options as they apply to one statistic. An amount such as 10 ms says nothing of errors, which keep the default.
    /// </summary>
    internal ComparisonOptions For(IntervalEstimate result)
    {
        string kind = result.Statistic.Split(':')[0];
        bool isOfRows = kind is "errors" or "rate" or "count";
        bool fits = Threshold.IsShare || (Threshold.Unit is { } unit ? kind == "rate" && unit.IsCountInTime : !AmountIsOfValues);
        return this with
        {
            HigherIsBetter = isOfRows || kind == "time-to" ? kind != "errors" : HigherIsBetter,
            Threshold = isOfRows && !fits ? new ComparisonOptions().Threshold : Threshold,
        };
    }
}
