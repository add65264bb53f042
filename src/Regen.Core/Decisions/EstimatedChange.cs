using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Regen.Decisions;

/// <summary>The numbers of a comparison, on each basis.</summary>
/// <param name="Baseline">The baseline's estimate.</param>
/// <param name="Candidate">The candidate's.</param>
internal sealed record EstimatedChange(double? Baseline, double? Candidate)
{
    // A share of so many events is not 0, however far a swing takes its own interval.
    private const int CommonEvents = 100;

    /// <summary>Null if a side has no interval.</summary>
    public EstimateWithMargins? Difference { get; private init; }

    /// <summary>Null also if the baseline may be 0.</summary>
    public EstimateWithMargins? Change { get; private init; }

    /// <summary>The furthest from 0 that the baseline may be.</summary>
    public double LargestBaseline { get; private init; }

    /// <summary>
    /// Whether a side is a constant that could be a fault, such as a latency of 0. It may show degradation, but not safety.
    /// </summary>
    public bool RestsOnConstant { get; private init; }

    /// <summary>For a paired change that has a series of its own: the result of that.</summary>
    public IntervalEstimate? Ratio { get; private init; }

    /// <summary>From the published intervals of two independent results.</summary>
    public static EstimatedChange OfIndependent(IntervalEstimate baseline, IntervalEstimate candidate, double widening)
    {
        double z = RepeatedLooks.Z(baseline.Level);
        bool IsShare(IntervalEstimate side) => ConstantResults.MayBeRate(side, baseline);
        EstimateWithMargins? MarginsOf(IntervalEstimate side) =>
            ConstantResults.Range(side, IsShare(side)) is var (low, high)
                ? EstimateWithMargins.Between(low, side.Estimate!.Value, high)
                : EstimateWithMargins.Of(side);

        if ((MarginsOf(baseline), MarginsOf(candidate)) is not ({ } before, { } after))
        {
            return new(ValueOf(baseline), ValueOf(candidate));
        }

        (double b, double c) = (ValueOf(baseline) ?? before.Value, ValueOf(candidate) ?? after.Value);
        return new(b, c)
        {
            Difference = after.Plus(before.Times(-1), z).Widened(widening, z).Around(c - b),
            Change = b != 0 && after.Over(before, z, widening) is { } ratio
                ? AtLeastNothing(ratio with { Value = ratio.Value - 1 }, before, after).Around((c / b) - 1)
                : null,
            LargestBaseline = Largest(before.Widened(widening, z)),
            RestsOnConstant = !ConstantResults.MayBeSteady(baseline)
                && Array.Exists([baseline, candidate], side => side.Status == Status.Constant && !IsShare(side)),
        };
    }

    /// <summary>
    /// For a count, a minimum or a maximum, which are compared as they are. Several runs give the count of an average one.
    /// </summary>
    public static EstimatedChange OfExact(IntervalEstimate baseline, IntervalEstimate candidate)
    {
        static double? ExactOf(IntervalEstimate side) => ValueOf(side) / (side.Statistic == Statistic.Count.Name ? side.Runs ?? 1 : 1);
        (double? before, double? after) = (ExactOf(baseline), ExactOf(candidate));
        return (before, after) is not ({ } b, { } c) ? new(before, after) : new(b, c)
        {
            Difference = new(c - b, 0, 0),
            Change = b == 0 ? null : new((c / b) - 1, 0, 0),
        };
    }

    /// <summary>Welch's interval on one value from each run: on their logs, if all are positive.</summary>
    public static EstimatedChange OfRuns(IntervalEstimate baseline, IntervalEstimate candidate, double widening)
    {
        EstimatedChange plain = OfIndependent(baseline, candidate, widening);
        if (baseline.AcrossRuns?.Values is not { Count: > 1 } before || candidate.AcrossRuns?.Values is not { Count: > 1 } after
            || before.Distinct().Count() == 1 || after.Distinct().Count() == 1 || plain.Difference is null)
        {
            return plain;
        }

        double margin = WelchMargin(before, after, baseline.Level, widening);
        if (!before.Concat(after).All(value => value > 0))
        {
            return plain with { Difference = new(after.Mean() - before.Mean(), margin, margin) };
        }

        (double[] logsBefore, double[] logsAfter) =
            ([.. before.Select(value => Math.Log(value))], [.. after.Select(value => Math.Log(value))]);
        double log = logsAfter.Mean() - logsBefore.Mean(), logMargin = WelchMargin(logsBefore, logsAfter, baseline.Level, widening);
        (double b, double c) = (Math.Exp(logsBefore.Mean()), Math.Exp(logsAfter.Mean()));
        double difference = after.Mean() - before.Mean();
        return new(b, c)
        {
            Difference = EstimateWithMargins.Between(difference - margin, c - b, difference + margin),
            Change = logMargin < 200
                ? EstimateWithMargins.Between(Math.Exp(log - logMargin) - 1, Math.Exp(log) - 1, Math.Exp(log + logMargin) - 1)
                : null,
            LargestBaseline = plain.LargestBaseline,
        };
    }

    /// <summary>From the series of differences. The baseline's estimate is what it measured when the candidate had traffic.</summary>
    public static EstimatedChange OfPaired(IntervalEstimate baseline, IntervalEstimate candidate, PairedResults paired, double widening)
    {
        double z = RepeatedLooks.Z(baseline.Level);
        double? after = candidate.Plain ?? candidate.Overall;
        if (EstimateWithMargins.Of(paired.Difference) is not { } difference || after is not { } c)
        {
            return new(ValueOf(baseline), after);
        }

        // The ratio's own series is free of a swing that scales both sides. It fails where the baseline is mostly 0.
        EstimateWithMargins? before = ConstantResults.Range(baseline, ConstantResults.MayBeShare(baseline)) is var (low, high)
            ? EstimateWithMargins.Between(low, baseline.Estimate!.Value, high)
            : EstimateWithMargins.Of(baseline);
        bool isCommon = ConstantResults.IsShare(baseline) && baseline.Plain * baseline.Observations >= CommonEvents;
        bool mayBeZero = before is { MayBeZero: true } && !EstimateWithMargins.SpansEpochs(baseline) && !isCommon;
        IntervalEstimate? ratio = mayBeZero || paired.Change is { Status: Status.Imprecise } ? null : paired.Change;
        if (ratio is { Epoch: > 1, Lower: null } && ratio.Observations < paired.Difference.Observations
            && ratio.Plain is > -1 and { } lately)
        {
            // It has found a change that the difference has not, whose interval is therefore out of date.
            return new(c / (1 + lately), c) { Ratio = ratio };
        }

        EstimateWithMargins? own = ratio is not null && EstimateWithMargins.Of(ratio) is { Value: > -1 } usable
            ? usable.Widened(widening, z)
            : null;
        EstimateWithMargins? change = own
            ?? (before is { } known ? difference.Over(known with { Value = c - difference.Value }, z, widening) : null);
        double b = own is not null && ValueOf(ratio!) is > -1 and { } rise ? c / (1 + rise) : c - ValueOf(paired.Difference)!.Value;
        change = b == 0 ? null : change?.Around((c / b) - 1);
        difference = difference.Widened(widening, z);
        return new(b, c)
        {
            Difference = EstimateWithMargins.Between(difference.Lower, c - b, difference.Upper),
            Change = change is { } found ? AtLeastNothing(found, new(b, 0, 0), new(candidate.Lower ?? c, 0, 0)) : null,
            LargestBaseline = before is { } any ? Largest(any.Widened(widening, z)) : double.PositiveInfinity,
            RestsOnConstant = candidate.Status == Status.Constant && !ConstantResults.IsShare(candidate) && candidate.Estimate != 1,
            Ratio = own is null ? null : ratio,
        };
    }

    /// <summary>
    /// The number that is shown for a side: that of all its values. The interval comes from the closed blocks, which leave out the
    /// first and the latest values. Across runs, each run counts once.
    /// </summary>
    public static double? ValueOf(IntervalEstimate side) =>
        side.Plain ?? (side is { Epochs.Count: 0, Runs: null } ? side.Overall : null) ?? side.Estimate;

    private static double Largest(EstimateWithMargins margins) => Math.Max(Math.Abs(margins.Lower), Math.Abs(margins.Upper));

    /// <summary>What is never negative cannot fall by more than all of it.</summary>
    private static EstimateWithMargins AtLeastNothing(EstimateWithMargins change, EstimateWithMargins before, EstimateWithMargins after) =>
        before.Value > 0 && after.Lower >= 0 ? change with { Below = Math.Min(change.Below, Math.Max(0, change.Value + 1)) } : change;

    private static double WelchMargin(IReadOnlyList<double> first, IReadOnlyList<double> second, double level, double widening)
    {
        (double a, double b) = (first.StandardDeviation() / Math.Sqrt(first.Count), second.StandardDeviation() / Math.Sqrt(second.Count));
        double error = double.Hypot(a, b);
        double freedom = 1 / ((Math.Pow(a / error, 4) / (first.Count - 1)) + (Math.Pow(b / error, 4) / (second.Count - 1)));
        return error > 0 ? widening * error * StudentT.InvCDF(0, 1, freedom, 1 - ((1 - level) / 2)) : 0;
    }
}
