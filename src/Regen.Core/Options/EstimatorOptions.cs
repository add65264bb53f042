using static System.FormattableString;

namespace Regen;

/// <summary>What to estimate, and how. Checked when an estimator is built; the error names every bad option.</summary>
public sealed record EstimatorOptions
{
    internal const double UsualMaxMissing = 0.05;

    /// <summary>Where the series regenerates. The default is <see cref="Cut.Auto"/>.</summary>
    public Cut Cut { get; init => field = value ?? throw new ArgumentNullException(nameof(Cut)); } = Cut.Auto;

    /// <summary>The statistics, in the order of their results. The default is the mean.</summary>
    public IReadOnlyList<Statistic> Statistics
    {
        get;
        init
        {
            field = new ValueList<Statistic>(value ?? throw new ArgumentNullException(nameof(Statistics)));
            HasSignals = field.Any(statistic => statistic is { IsSignal: true });
            HasTimedStatistic = field.Any(statistic => statistic is { NeedsTime: true });
        }
    } = new ValueList<Statistic>([Statistic.Mean]);

    /// <summary>How intervals are made. The default is <see cref="IntervalMethod.Calibrated"/>.</summary>
    public IntervalMethod Method { get; init; }

    /// <summary>The confidence level, above 0 and below 1. The default is 0.95.</summary>
    public double Level { get; init; } = 0.95;

    /// <summary>The number of resamples, at least 19. The default is 50 / (1 − <see cref="Level"/>) − 1, so 999 at 0.95.</summary>
    public int? Replicates { get; init; }

    /// <summary>With the series' name, decides every random choice. The default is 0.</summary>
    public long Seed { get; init; }

    /// <summary>The most blocks stored, from 16 to 10,000,000; at this many, neighbours are merged in pairs. The default is 256.</summary>
    public int MaxBlocks { get; init; } = 256;

    /// <summary>The recent part of the series to describe. The default is everything so far.</summary>
    public Window? Window { get; init; }

    /// <summary>The start of each series to leave out. The default is none.</summary>
    public Warmup? Warmup { get; init => field = value is { Count: 0 } ? null : value; }

    /// <summary>Which observations results describe after a change of level. The default is <see cref="Scope.Current"/>.</summary>
    public Scope Scope { get; init; }

    /// <summary>
    /// Whether to look for changes of level. By default yes, except for <see cref="Statistic.PerCycle"/>, a fit on the whole
    /// path, and any method but <see cref="IntervalMethod.Calibrated"/>.
    /// </summary>
    public bool? Changes { get; init; }

    /// <summary>How much each observation counts. The default is <see cref="Weight.Equal"/>.</summary>
    public Weight Weight { get; init; }

    /// <summary>
    /// Whether each value is a reading of a running total, which may reset to 0. Its rise in a second is then what is described, so
    /// observations need a time, and the first one only sets the start.
    /// </summary>
    public bool Counter { get; init; }

    /// <summary>
    /// The length of a resampled path. The default is <see cref="TargetLength.Blocks"/>, but
    /// <see cref="TargetLength.All"/> for <see cref="IntervalMethod.Rbb"/> on <see cref="Statistic.PerCycle"/>.
    /// </summary>
    public TargetLength? TargetLength { get; init; }

    /// <summary>The most observations kept for a statistic that retains them. The default is 20,000.</summary>
    public int MaxRetainedValues { get; init; } = 20_000;

    /// <summary>The limit on <see cref="Replicates"/>, given or derived from the level. The default is 1,000,000.</summary>
    public int MaxReplicates { get; init; } = 1_000_000;

    /// <summary>
    /// With more than this share of its rows missing, unreadable or refused, a result passes no requirement and is acceptable in no
    /// comparison. From 0 to 1; the default is 0.05.
    /// </summary>
    public double MaxMissing { get; init; } = UsualMaxMissing;

    /// <summary>
    /// Have each result of a percentile carry a table of 97 quantiles, also in its JSON, so that the results of several replicas can
    /// be pooled into the percentile of all their values.
    /// </summary>
    public bool KeepQuantiles { get; init; }

    /// <summary>Keep a pseudo-atom's fit (about 20 KB) after its warm-up, for <see cref="RegenerativeEstimator.Diagnostics"/>.</summary>
    public bool KeepDiagnostics { get; init; }

    internal int ReplicateCount => Replicates ?? (int)Math.Min(int.MaxValue, Math.Round(50 / (1 - Level)) - 1);

    internal bool FindsChanges =>
        Changes
            ?? (Method == IntervalMethod.Calibrated && Cut.Learning is not { WholePath: true } && !Statistics.Contains(Statistic.PerCycle));

    internal bool NeedsTime =>
        Weight == Weight.Time || Window is { IsTimed: true } || Warmup is { Duration: not null } || HasTimedStatistic || Counter;

    /// <summary>Whether a statistic looks at more of an observation than its value, and so also at one whose value is missing.</summary>
    internal bool HasSignals { get; private init; }

    /// <summary>Whether a statistic is rate, growth or time-to.</summary>
    internal bool HasTimedStatistic { get; private init; }

    /// <summary>These options less the signals. The values are always followed, if only for their mean.</summary>
    internal EstimatorOptions ForValues =>
        HasSignals
            ? this with { Statistics = [.. Statistics.Where(statistic => !statistic.IsSignal).DefaultIfEmpty(Statistic.Mean)] }
            : this;

    internal bool NeedsItems => Cut.Callback is not null || Statistics.Any(statistic => statistic.NeedsItems);

    /// <summary>Whether a series keeps its observations, and so may run out of room.</summary>
    internal bool HasLimit => Statistics.Any(statistic => statistic.RetainsValues) || Cut.Learning is { WholePath: true };

    internal bool IsRatio => Statistics[0].Kind == StatisticKind.Ratio;

    internal bool IsWeighted => Weight != Weight.Equal || IsRatio;

    /// <summary>The weight that results count as a length of 1: an observation, or a second.</summary>
    internal double LengthUnit => Weight == Weight.Time ? TimeSpan.TicksPerSecond : 1;

    /// <summary>The options that saved state must share with the estimator that resumes it, a <c>name=value</c> line each.</summary>
    internal string Fingerprint =>
        Invariant($"atom={Cut}\nstat={Statistics}\nmethod={Names.Of(Method)}\nlevel={Level}\n")
        + Invariant($"replicates={ReplicateCount}\nseed={Seed}\nmax-blocks={MaxBlocks}\nwindow={Window?.ToString() ?? "none"}\n")
        + Invariant($"weight={Names.Of(Weight)}\ntarget-length={TargetLength?.ToString() ?? "default"}\n")
        + (Warmup is null ? "" : $"warmup={Warmup}\n") + (Counter ? "counter=true\n" : "");

    internal void Validate()
    {
        if (Problems().Any())
        {
            throw new ArgumentException(string.Join(" ", Problems().Select(found => $"{found.Option}: {found.Problem}.")));
        }
    }

    internal IEnumerable<(string Option, string Problem)> Problems()
    {
        if (Level is not (> 0 and < 1))
        {
            yield return (nameof(Level), Invariant($"must be above 0 and below 1, such as 0.95, not {Level}"));
        }
        else if (Replicates is null && ReplicateCount > MaxReplicates)
        {
            yield return (nameof(Level), Invariant($"{Level} needs {ReplicateCount:N0} replicates, over the limit of {MaxReplicates:N0}"));
        }

        if (Replicates < 19 || Replicates > MaxReplicates)
        {
            yield return (nameof(Replicates), Invariant($"must be from 19 to the limit of {MaxReplicates:N0}, not {Replicates}"));
        }

        if (MaxBlocks is < 16 or > 10_000_000)
        {
            yield return (nameof(MaxBlocks), Invariant($"must be from 16 to 10,000,000, not {MaxBlocks}"));
        }

        if (MaxMissing is not (>= 0 and <= 1))
        {
            yield return (nameof(MaxMissing), Invariant($"must be a share from 0 to 1 (100%), such as 0.05, not {MaxMissing}"));
        }

        if (MaxRetainedValues < 1)
        {
            yield return (nameof(MaxRetainedValues), Invariant($"must be at least 1, not {MaxRetainedValues}"));
        }

        // Reflection would slow every start, so the usual values do without it.
        if (Method != default && !Enum.IsDefined(Method))
        {
            yield return (nameof(Method), $"{Method} is not a method");
        }

        if (Scope is not (Scope.Current or Scope.All))
        {
            yield return (nameof(Scope), $"{Scope} is not a scope");
        }

        if (Weight is not (Weight.Equal or Weight.Time or Weight.Given))
        {
            yield return (nameof(Weight), $"{Weight} is not a weighting");
        }

        foreach (string problem in Cut.Learning?.Problems() ?? [])
        {
            yield return (nameof(Cut), problem);
        }

        if (StatisticsProblem() is { } wrong)
        {
            yield return (nameof(Statistics), wrong);
        }
    }

    private string? StatisticsProblem() =>
        Statistics.Count == 0 || Statistics.Any(statistic => statistic is null) ? "must name at least one statistic, and no null"
        : Statistics.Count > 1 && Statistics.DistinctBy(statistic => statistic.Name).Count() < Statistics.Count
            ? $"{Statistics} names a statistic twice"
        : Statistics.Contains(Statistic.PerCycle) && Cut.Learning is not null
            ? "per-cycle depends on where the series is cut, so it needs a given atom, not a learned one"
        : Statistics.Contains(Statistic.Ratio) && (Statistics.Count > 1 || Weight != Weight.Equal)
            ? "a ratio must be the only statistic, with equal weights"
        : null;
}
