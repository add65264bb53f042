using Regen.Decisions;
using static System.FormattableString;

namespace Regen;

/// <summary>
/// One result for all the replicas of a service, as if their values had gone to one series. Each counts by its number of values.
/// For separate runs of a benchmark, where each should count once, see <see cref="Runs"/>.
/// </summary>
/// <remarks>
/// Replicas behind one balancer share their load, so their errors may all point the same way. The distances to their bounds are
/// therefore added as they are. That is safe under any dependence, and wider than it need be for independent replicas.
/// </remarks>
public static class Replicas
{
    // Replicas with no interval, as just after a start, may hold this share of the values before the pool has none either.
    private const double MostWithoutInterval = 0.05;

    /// <summary>Pools all the values, or those in the windows, behind one result from each replica.</summary>
    /// <param name="replicas">
    /// Results of one statistic and level: a mean, a share, errors, a rate, a count, a minimum, a maximum or a percentile. A percentile
    /// needs <see cref="EstimatorOptions.KeepQuantiles"/> for more than a rough estimate.
    /// </param>
    /// <exception cref="ArgumentException">There are none, they differ in statistic or level, or theirs cannot be pooled.</exception>
    /// <exception cref="UnitException">Their units are not of a kind.</exception>
    public static IntervalEstimate Pool(IEnumerable<IntervalEstimate> replicas)
    {
        ArgumentNullException.ThrowIfNull(replicas);
        IntervalEstimate[] all = [.. replicas];
        if (all is not [{ } first, ..] || !Array.TrueForAll(all, each => (each?.Statistic, each?.Level) == (first.Statistic, first.Level)))
        {
            throw new ArgumentException("Give a result for each replica, all of one statistic and level.", nameof(replicas));
        }

        return WhyNotPoolable(first) is { } reason
            ? throw new ArgumentException(reason, nameof(replicas))
            : Pool(Statistic.Parse(first.Statistic), [.. all.Select(WholeRun.Of)]);
    }

    /// <summary>Pools estimators, such as restored ones, and gives a result for each statistic of the first.</summary>
    /// <exception cref="ArgumentException">There are none, one lacks a statistic or has another level, or one cannot be pooled.</exception>
    /// <exception cref="UnitException">The units in their names are not of a kind.</exception>
    public static IReadOnlyList<IntervalEstimate> Pool(IEnumerable<RegenerativeEstimator> replicas)
    {
        ArgumentNullException.ThrowIfNull(replicas);
        RegenerativeEstimator[] all = [.. replicas.Select(each => each?.Copy(each.Options with { KeepQuantiles = true })!)];
        return all is [var first, ..] && Array.TrueForAll(all, each => each is not null)
            ? [.. first.Options.Statistics.Select(statistic => Pool(all.Select(each => each.Estimate(statistic, Scope.All))))]
            : throw new ArgumentException("Give an estimator for each replica.", nameof(replicas));
    }

    /// <summary>A sentence; null if results like this one can be pooled.</summary>
    internal static string? WhyNotPoolable(IntervalEstimate result) =>
        result.Runs is not null ? "A result across runs cannot be pooled, since it counts each run once."
        : Statistic.Known(result.Statistic)?.Kind is StatisticKind.Mean or StatisticKind.Above or StatisticKind.Errors or StatisticKind.Rate
            or StatisticKind.Count or StatisticKind.Min or StatisticKind.Max or StatisticKind.Percentile ? null
        : $"'{result.Statistic}' cannot be pooled. The mean, percentiles, above:X, errors, rate, count, min and max can.";

    private static IntervalEstimate Pool(Statistic statistic, IntervalEstimate[] all)
    {
        IntervalEstimate[] given = Array.FindAll(all, each => ValueOf(each) is not null && WeightOf(each) > 0);
        IntervalEstimate first = given.FirstOrDefault() ?? all[0];
        double total = given.Sum(WeightOf);
        Replica[] parts = [.. given.Select(each => Rescaling.ToUnitOf(first, each))
            .Select(each => new Replica(each, WeightOf(each) / total, ValueOf(each)!.Value))];
        IntervalEstimate counts = Counts(first, all);
        if (parts.Length == 0)
        {
            return counts with { StatedExplanation = "No replica has a value yet." };
        }

        bool isRough = statistic.Kind == StatisticKind.Percentile && Array.Exists(parts, part => part.Result.Quantiles is null);
        (double lower, double value, double upper) = Combine(statistic, parts, isRough);
        Status status = StatusOf(parts, isRough);
        bool hasInterval = !statistic.IsExact && status is not (Status.Collecting or Status.Constant) && !LacksIntervals(parts);
        return counts with
        {
            Status = status,
            Estimate = value,
            Overall = value,
            Lower = hasInterval ? lower : null,
            Upper = hasInterval ? upper : null,
            SampleMean = statistic.Kind == StatisticKind.Mean ? value : null,
            StatedExplanation = string.Join(' ', Notes(parts, all.Length - parts.Length, isRough)),
        };
    }

    private static (double Lower, double Value, double Upper) Combine(Statistic statistic, Replica[] parts, bool isRough)
    {
        (double, double, double) Each(Func<Func<Replica, double>, double> join) =>
            (join(part => part.Lower), join(part => part.Value), join(part => part.Upper));

        // Measured from the first, so that equal values average to exactly that value.
        double Mean(Func<Replica, double> of) => of(parts[0]) + parts.Sum(part => part.Share * (of(part) - of(parts[0])));

        return statistic.Kind switch
        {
            StatisticKind.Rate or StatisticKind.Count => Each(parts.Sum),
            StatisticKind.Min => Each(parts.Min),
            StatisticKind.Max => Each(parts.Max),

            // A percentile of all the values lies between the least and the greatest of the replicas' own.
            StatisticKind.Percentile when isRough =>
                (parts.Min(part => part.Lower), Mean(part => part.Value), parts.Max(part => part.Upper)),
            StatisticKind.Percentile => PooledPercentile.Of(parts, statistic.Parameter),
            _ => Each(Mean),
        };
    }

    private static IntervalEstimate Counts(IntervalEstimate first, IntervalEstimate[] all) => new()
    {
        Series = Array.TrueForAll(all, each => each.Series == first.Series) ? first.Series : "",
        Statistic = first.Statistic,
        Status = Status.Collecting,
        Level = first.Level,
        Observations = all.Sum(each => each.Observations),
        OverallWeight = first.OverallWeight is null ? null : all.Sum(WeightOf),
        Seen = all.Sum(each => each.Seen),
        Warmup = all.Sum(each => each.Warmup),
        Blocks = all.Sum(each => each.Blocks),
        Skipped = all.Sum(each => each.Skipped),
        MissingShare = UnseenRows.ShareOf(all),
        Unseen = UnseenRows.Of(all),
        Cut = "replicas",
        Epoch = 1,
        Unit = first.Unit,
        ColumnUnit = first.ColumnUnit ?? Unit.InName(first.Series)?.Name,
        Labels = first.Labels.Where(label => Array.TrueForAll(all, each => each.Labels.Contains(label))).ToDictionary(),
        Time = all.Max(each => each.Time),
        Replicas = all.Sum(each => each.Replicas ?? 1),
    };

    private static double? ValueOf(IntervalEstimate result) => result.Overall ?? result.Estimate;

    private static double WeightOf(IntervalEstimate result) => result.OverallWeight ?? result.Observations;

    private static bool LacksIntervals(Replica[] parts) => parts.Sum(part => part.HasInterval ? 0 : part.Share) > MostWithoutInterval;

    private static Status StatusOf(Replica[] parts, bool isRough)
    {
        if (Array.TrueForAll(parts, part => part.Result.Status == Status.Constant && part.Value == parts[0].Value))
        {
            return Status.Constant;
        }

        IEnumerable<Status> statuses = parts.Select(part => part.Result.Status).Except([Status.Collecting, Status.Constant]);
        return Judge.Gravest([.. statuses, LacksIntervals(parts) ? Status.Collecting : isRough ? Status.Imprecise : Status.Ok]);
    }

    private static IEnumerable<string> Notes(Replica[] parts, int empty, bool isRough)
    {
        foreach (IGrouping<Status, Replica> alike in parts.GroupBy(part => part.Result.Status).Where(alike => alike.Key != Status.Ok))
        {
            yield return Invariant($"The status of {alike.Count()} of {parts.Length} replicas is {Names.Of(alike.Key)}, ")
                + Invariant($"with {100 * alike.Sum(part => part.Share):0.#}% of the values.");
        }

        if (empty > 0)
        {
            yield return Invariant($"Replicas with no value, which are left out: {empty}.");
        }

        if (isRough)
        {
            yield return "The estimate is only an average of the replicas' percentiles, and the interval spans all of theirs. For the "
                + "percentile of all the values, have each replica keep its quantiles (--keep-quantiles, or KeepQuantiles in code).";
        }
    }
}
