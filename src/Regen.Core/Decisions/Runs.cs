using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Regen.Decisions;

namespace Regen;

/// <summary>Intervals across separate runs: processes, machines or days. No single run shows what differs between them.</summary>
public static class Runs
{
    /// <summary>Student's interval for the mean of one value from each run: its <see cref="IntervalEstimate.Overall"/>.</summary>
    /// <param name="runs">A result of one statistic for each run, at least one. Two are needed for an interval.</param>
    /// <exception cref="ArgumentException">There are none, or they are of several statistics.</exception>
    /// <exception cref="UnitException">Their units are not of a kind.</exception>
    public static IntervalEstimate Combine(IEnumerable<IntervalEstimate> runs)
    {
        ArgumentNullException.ThrowIfNull(runs);
        IntervalEstimate[] all = [.. runs];
        return all.Length > 0 && Array.TrueForAll(all, run => run is not null && run.Statistic == all[0].Statistic)
            ? Combine(all, canPool: false)
            : throw new ArgumentException("Give a result for each run, all of one statistic.", nameof(runs));
    }

    /// <param name="runs">At least one. One that is itself across runs stands for those.</param>
    /// <param name="canPool">Whether every value has the same weight, so that the runs' means give the mean of all their values.</param>
    internal static IntervalEstimate Combine(IReadOnlyList<IntervalEstimate> runs, bool canPool)
    {
        IntervalEstimate named = runs.FirstOrDefault(run => ValueOf(run) is not null) ?? runs[0];
        runs = [.. runs.SelectMany(run => run.AcrossRuns?.Results.AsEnumerable() ?? [run])];
        IntervalEstimate first = runs.FirstOrDefault(run => ValueOf(run) is not null) ?? runs[0];
        IntervalEstimate[] given = [.. runs.Where(run => ValueOf(run) is not null).Select(run => Rescaling.ToUnitOf(first, run))];
        double[] values = [.. given.Select(run => ValueOf(run)!.Value)];
        long observations = runs.Sum(run => run.Observations);
        double? Pooled(Func<IntervalEstimate, double?> mean) =>
            canPool ? Numbers.Known(given.Sum(run => (double)run.Observations / observations * (mean(run) ?? double.NaN))) : null;

        bool isMean = first.Statistic == Statistic.Mean.Name || ConstantResults.IsShare(first);
        var result = new IntervalEstimate
        {
            Series = named.Series,
            Statistic = first.Statistic,
            Status = Status.Collecting,
            Estimate = Numbers.Known(values.Mean()),
            Level = first.Level,
            SampleMean = values.Length > 0 ? Pooled(run => run.SampleMean) : null,
            Overall = isMean && values.Length > 0 ? Pooled(ValueOf) : null,
            Latest = given.LastOrDefault()?.Latest,
            Observations = observations,
            Seen = runs.Sum(run => run.Seen),
            Warmup = runs.Sum(run => run.Warmup),
            Skipped = runs.Sum(run => run.Skipped),
            MissingShare = UnseenRows.ShareOf(runs),
            Unseen = UnseenRows.Of(runs),
            LateTimestamps = runs.Sum(run => run.LateTimestamps),
            Blocks = values.Length,
            Cut = "runs",
            Epoch = 1,
            Unit = first.Unit,
            ColumnUnit = first.ColumnUnit,
            Alerts = [.. runs.SelectMany(run => run.Alerts).Distinct()],
            Labels = named.Labels,
            Time = runs.Max(run => run.Time),
            Runs = values.Length,
            AcrossRuns = new(new(runs), new(values)),
        };
        result = first.IsExact && values.Length > 0 ? Exact(result, values)
            : values.Length < 2 ? result
            : WithInterval(result, values, given);
        result = runs.All(run => run.Status == Status.Idle) ? result with { Status = Status.Idle } : result;
        return result with { AcrossRuns = result.AcrossRuns! with { Explanation = Explain(result) } };
    }

    private static double? ValueOf(IntervalEstimate run) => run.Overall ?? run.Estimate;

    /// <summary>Whether a run looks like a latency or a size, so that a bound below 0 would mean nothing.</summary>
    private static bool IsNeverNegative(IntervalEstimate run) =>
        ValueOf(run) >= 0 && !run.Evidence.HasNegativeValues && run.Statistic != Statistic.Growth.Name;

    /// <summary>A count, a minimum or a maximum is that of all the runs' values.</summary>
    private static IntervalEstimate Exact(IntervalEstimate result, double[] values)
    {
        double all = result.Statistic switch { "count" => values.Sum(), "min" => values.Min(), _ => values.Max() };
        return result with { Status = Status.Ok, Estimate = all, Overall = all };
    }

    private static IntervalEstimate WithInterval(IntervalEstimate result, double[] values, IntervalEstimate[] runs)
    {
        // Runs that agree exactly, as percentiles of whole numbers do, are known no better than their own errors allow.
        bool agree = Array.TrueForAll(values, value => value == values[0]);
        double deviation = agree ? runs.Select(run => run.StandardError ?? 0).RootMeanSquare() : values.StandardDeviation();
        if (agree && !Array.Exists(runs, run => run.Lower is not null))
        {
            return result with { Status = Status.Constant, Estimate = values[0], Overall = values[0] };
        }

        double error = deviation / Math.Sqrt(values.Length);
        double margin = StudentT.InvCDF(0, 1, values.Length - 1, 1 - ((1 - result.Level) / 2)) * error;
        double least = ConstantResults.IsShare(result) || Array.TrueForAll(runs, IsNeverNegative) ? 0 : double.NegativeInfinity;
        double most = ConstantResults.IsShare(result) ? 1 : double.PositiveInfinity;
        if (result.Estimate is not { } mean || !double.IsFinite(mean - margin) || !double.IsFinite(mean + margin))
        {
            return result;
        }

        (double lower, double upper) = (Math.Max(least, mean - margin), Math.Min(most, mean + margin));
        bool leavesOut = !agree && (result.Overall < lower || result.Overall > upper);
        return result with { Status = leavesOut ? Status.Drifting : Status.Ok, Lower = lower, Upper = upper, StandardError = error };
    }

    private static string? Explain(IntervalEstimate result)
    {
        string? status = result.Status switch
        {
            Status.Collecting =>
                $"An interval across runs needs at least 2 that have a value, and there {Are(result.Blocks)}; add more runs.",
            Status.Constant => "Every run gives the same value, so there is no spread to make an interval from.",
            Status.Drifting => "The long runs differ from the short ones, so the plain value of all the values lies outside the interval.",
            Status.Idle => "No run has had data for a while, so this is the last result; check the source.",
            _ => null,
        };
        int empty = result.AcrossRuns!.Empty;
        return empty == 0 ? status : $"{status} There {Are(empty)} run{(empty == 1 ? "" : "s")} with no value, left out.".TrimStart();

        static string Are(long count) => count == 1 ? "is 1" : $"are {Numbers.Exact(count)}";
    }
}
