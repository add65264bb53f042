using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Regen.Decisions;

/// <summary>The numbers of a comparison, on each basis.</summary>
/// <param name="Baseline">The baseline's estimate.</param>
/// <param name="Candidate">The candidate's.</param>
internal sealed record Contrast(double? Baseline, double? Candidate)
{
    // A share of so many events is not 0, however far a swing takes its own interval.
    private const int CommonEvents = 100;

    /// <summary>Null if a side has no interval.</summary>
    public Arms? Difference { get; private init; }

    /// <summary>Null also if the baseline may be 0.</summary>
    public Arms? Change { get; private init; }

    /// <summary>The furthest from 0 that the baseline may be.</summary>
    public double LargestBaseline { get; private init; }

    /// <summary>Whether a side is a constant that could be a fault, such as a latency of 0. It may show harm, but not safety.</summary>
    public bool RestsOnConstant { get; private init; }

    /// <summary>For a paired change that has a series of its own: the result of that.</summary>
    public IntervalEstimate? Ratio { get; private init; }

    /// <summary>From the published intervals of two independent results.</summary>
    public static Contrast OfIndependent(IntervalEstimate baseline, IntervalEstimate candidate, double stretch)
    {
        double z = RepeatedLooks.Z(baseline.Level);
        bool IsShare(IntervalEstimate side) => Constants.MayBeRate(side, baseline);
        Arms? ArmsOf(IntervalEstimate side) =>
            Constants.Range(side, IsShare(side)) is var (low, high) ? Arms.Between(low, side.Estimate!.Value, high) : Arms.Of(side);

        if ((ArmsOf(baseline), ArmsOf(candidate)) is not ({ } before, { } after))
        {
            return new(baseline.Estimate ?? baseline.Plain, candidate.Estimate ?? candidate.Plain);
        }

        return new(before.Value, after.Value)
        {
            Difference = after.Plus(before.Times(-1), z).Stretched(stretch, z),
            Change = after.Over(before, z, stretch) is { } ratio
                ? AtLeastNothing(ratio with { Value = ratio.Value - 1 }, before, after)
                : null,
            LargestBaseline = Largest(before.Stretched(stretch, z)),
            RestsOnConstant = Array.Exists([baseline, candidate], side => side.Status == Status.Constant && !IsShare(side)),
        };
    }

    /// <summary>Welch's interval on one value from each run: on their logs, if all are positive.</summary>
    public static Contrast OfRuns(IntervalEstimate baseline, IntervalEstimate candidate, double stretch)
    {
        Contrast plain = OfIndependent(baseline, candidate, stretch);
        if (baseline.AcrossRuns?.Values is not { Count: > 1 } before || candidate.AcrossRuns?.Values is not { Count: > 1 } after
            || before.Distinct().Count() == 1 || after.Distinct().Count() == 1 || plain.Difference is null)
        {
            return plain;
        }

        double arm = WelchArm(before, after, baseline.Level, stretch);
        if (!before.Concat(after).All(value => value > 0))
        {
            return plain with { Difference = new(after.Mean() - before.Mean(), arm, arm) };
        }

        (double[] logsBefore, double[] logsAfter) =
            ([.. before.Select(value => Math.Log(value))], [.. after.Select(value => Math.Log(value))]);
        double log = logsAfter.Mean() - logsBefore.Mean(), logArm = WelchArm(logsBefore, logsAfter, baseline.Level, stretch);
        (double b, double c) = (Math.Exp(logsBefore.Mean()), Math.Exp(logsAfter.Mean()));
        double difference = after.Mean() - before.Mean();
        return new(b, c)
        {
            Difference = Arms.Between(difference - arm, c - b, difference + arm),
            Change = logArm < 200 ? Arms.Between(Math.Exp(log - logArm) - 1, Math.Exp(log) - 1, Math.Exp(log + logArm) - 1) : null,
            LargestBaseline = plain.LargestBaseline,
        };
    }

    /// <summary>From the series of differences. The baseline's estimate is what it measured when the candidate had traffic.</summary>
    public static Contrast OfPaired(IntervalEstimate baseline, IntervalEstimate candidate, PairedResults paired, double stretch)
    {
        double z = RepeatedLooks.Z(baseline.Level);
        double? after = candidate.Plain ?? candidate.Overall;
        if (Arms.Of(paired.Difference) is not { } difference || after is not { } c)
        {
            return new(baseline.Estimate ?? baseline.Plain, after);
        }

        // The ratio's own series is free of a swing that scales both sides. It fails where the baseline is mostly 0.
        Arms? before = Constants.Range(baseline, Constants.MayBeShare(baseline)) is var (low, high)
            ? Arms.Between(low, baseline.Estimate!.Value, high)
            : Arms.Of(baseline);
        bool isCommon = Constants.IsShare(baseline) && baseline.Plain * baseline.Observations >= CommonEvents;
        bool mayBeZero = before is { MayBeZero: true } && !Arms.SpansEpochs(baseline) && !isCommon;
        IntervalEstimate? ratio = mayBeZero || paired.Change is { Status: Status.Imprecise } ? null : paired.Change;
        if (ratio is { Epoch: > 1, Lower: null } && ratio.Observations < paired.Difference.Observations
            && ratio.Plain is > -1 and { } lately)
        {
            // It has found a change that the difference has not, whose interval is therefore out of date.
            return new(c / (1 + lately), c) { Ratio = ratio };
        }

        Arms? own = ratio is not null && Arms.Of(ratio) is { Value: > -1 } usable ? usable.Stretched(stretch, z) : null;
        Arms? change = own ?? (before is { } known ? difference.Over(known with { Value = c - difference.Value }, z, stretch) : null);
        double b = change is { Value: not -1 } arms ? c / (1 + arms.Value) : c - difference.Value;
        difference = difference.Stretched(stretch, z);
        return new(b, c)
        {
            Difference = Arms.Between(difference.Lower, c - b, difference.Upper),
            Change = change is { } found ? AtLeastNothing(found, new(b, 0, 0), new(candidate.Lower ?? c, 0, 0)) : null,
            LargestBaseline = before is { } any ? Largest(any.Stretched(stretch, z)) : double.PositiveInfinity,
            RestsOnConstant = candidate.Status == Status.Constant && !Constants.IsShare(candidate) && candidate.Estimate != 1,
            Ratio = own is null ? null : ratio,
        };
    }

    private static double Largest(Arms arms) => Math.Max(Math.Abs(arms.Lower), Math.Abs(arms.Upper));

    /// <summary>What is never negative cannot fall by more than all of it.</summary>
    private static Arms AtLeastNothing(Arms change, Arms before, Arms after) =>
        before.Value > 0 && after.Lower >= 0 ? change with { Below = Math.Min(change.Below, Math.Max(0, change.Value + 1)) } : change;

    private static double WelchArm(IReadOnlyList<double> first, IReadOnlyList<double> second, double level, double stretch)
    {
        (double a, double b) = (first.StandardDeviation() / Math.Sqrt(first.Count), second.StandardDeviation() / Math.Sqrt(second.Count));
        double error = double.Hypot(a, b);
        double freedom = 1 / ((Math.Pow(a / error, 4) / (first.Count - 1)) + (Math.Pow(b / error, 4) / (second.Count - 1)));
        return error > 0 ? stretch * error * StudentT.InvCDF(0, 1, freedom, 1 - ((1 - level) / 2)) : 0;
    }
}
