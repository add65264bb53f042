namespace Regen.Streaming;

/// <summary>What to estimate for each series of a live stream, when to publish it, and when to let a series go.</summary>
public sealed record MonitorOptions
{
    internal static readonly TimeSpan UsualIdleTime = TimeSpan.FromMinutes(5);

    /// <summary>The <see cref="Run"/> that makes each row of a file a run of its own.</summary>
    internal const string EachRow = "@row";

    private readonly bool _isIdleAfterSet;

    /// <summary>How each series is cut and estimated. The default is the mean, at a learned cut.</summary>
    public EstimatorOptions Estimator { get; init; } = new();

    /// <summary>When results are published. The default is every five seconds.</summary>
    public Refresh Refresh { get; init; } = Refresh.Every(TimeSpan.FromSeconds(5));

    /// <summary>Rules to watch each series by. <see cref="IntervalEstimate.Alerts"/> names those that are firing.</summary>
    public IReadOnlyList<AlertRule> Alerts { get; init => field = ValueList.Of(value); } = ValueList.Of<AlertRule>([]);

    /// <summary>
    /// How long a statistic may be past a threshold before its rule fires; five minutes by default. The further past it is, the sooner
    /// the rule fires, down to a tenth of this. With null, rules that have no <c>for</c> go by the interval alone.
    /// </summary>
    public TimeSpan? AlertDeadline { get; init; } = TimeSpan.FromMinutes(5);

    /// <summary>How long a statistic must be back on the good side before its rule clears; two minutes by default.</summary>
    public TimeSpan ClearAfter { get; init; } = TimeSpan.FromMinutes(2);

    /// <summary>The time between the observations of a series, for those that have no time. The first is dated 1 January 1970.</summary>
    public TimeSpan? Spacing { get; init; }

    /// <summary>What must be true of all the values. Each result lists how those on its statistic stand.</summary>
    public IReadOnlyList<Requirement> Requirements { get; init => field = ValueList.Of(value); } = ValueList.Of<Requirement>([]);

    /// <summary>
    /// The half-width that is wanted. Wider results say how much data is <see cref="IntervalEstimate.Needed"/>. An operator completes,
    /// and a Kafka source ends, once every result has been ok and this narrow for the last quarter of its series.
    /// </summary>
    public Tolerance? Precision { get; init; }

    /// <summary>
    /// The label that tells the sides of a comparison apart, and the baseline's. Each candidate's results then have a
    /// <see cref="IntervalEstimate.Comparison"/>, which allows for repeated looks.
    /// </summary>
    public Sides? By { get; init; }

    /// <summary>With <see cref="By"/>: what makes a candidate worse. The default is to be more than 5% higher.</summary>
    public ComparisonOptions Comparison { get; init => field = value ?? throw new ArgumentNullException(nameof(Comparison)); } = new();

    /// <summary>
    /// The label that tells separate runs apart. Series that differ only in it give one result, with an interval across them.
    /// </summary>
    public string? Run { get; init; }

    /// <summary>The unit of values that carry none, such as <c>ms</c>. With it, thresholds can have units too.</summary>
    public string? Unit { get; init; }

    /// <summary>The most series held at once; 100,000 by default. Past it, observations with a new key are refused and counted.</summary>
    public int MaxSeries { get; init; } = 100_000;

    /// <summary>
    /// The memory of the whole process, in bytes, past which observations with a new key are refused and counted. If the series then
    /// grow to 15% more, the newest of them expire. By default it is 70% of what the process may use, and spares the first 1,000 series.
    /// </summary>
    public long? MaxMemory { get; init; }

    /// <summary>
    /// How long a series may be silent before it is published as <see cref="Status.Idle"/>. By default, for ever; but for the sides
    /// of a live comparison five minutes, so that no verdict outlives its data.
    /// </summary>
    public TimeSpan? IdleAfter
    {
        get => _isIdleAfterSet || By is null or { MayTakeTurns: true } || Refresh == Refresh.AtEnd || ExpireAfter < UsualIdleTime
            ? field
            : UsualIdleTime;
        init => (field, _isIdleAfterSet) = (value, true);
    }

    /// <summary>
    /// How long a series may be silent before it is forgotten. Its last result is <see cref="Status.Idle"/>,
    /// and its key starts afresh if it returns. By default, for ever.
    /// </summary>
    public TimeSpan? ExpireAfter { get; init; }

    /// <summary>
    /// Is told of a keyed series that has passed a limit. The series then takes no more observations, and the others
    /// carry on. If nobody is there to be told, the run fails with the exception at its end.
    /// </summary>
    internal Action<LimitExceededException>? OnLimit { get; init; }

    /// <summary>The column that the readers of files and records take each row's weight from.</summary>
    internal string? WeightColumn { get; init; }

    /// <summary>Whether changes of level are looked for as values come, so that their events do not wait for a result.</summary>
    internal bool AnnouncesChangesPromptly { get; init; }

    /// <summary>How long a run may have no series before <c>silent</c> fires; null for ever.</summary>
    internal TimeSpan? EmptyRunAfter => _isIdleAfterSet ? IdleAfter : UsualIdleTime;

    /// <summary><see cref="Comparison"/>, knowing which statistics it is for.</summary>
    internal ComparisonOptions ComparisonInUse =>
        Comparison with { AmountIsOfValues = Estimator.Statistics.Any(each => !each.CountsRows && each.Kind != StatisticKind.Count) };

    /// <summary>Whether series are published in groups: the sides or the runs of one key.</summary>
    internal bool HasGroups => By is not null || Run is not null;

    /// <summary>How often to look for silent series, if at all. Silence is noticed up to two of these late, and never early.</summary>
    internal TimeSpan? SweepPeriod => (IdleAfter ?? ExpireAfter) is { } shortest
        ? TimeSpan.FromTicks(Math.Clamp(shortest.Ticks / 10, 10 * TimeSpan.TicksPerMillisecond, 10 * TimeSpan.TicksPerSecond))
        : null;

    /// <summary>What is wrong with these options, leaving aside the estimator's own.</summary>
    internal IEnumerable<(string Option, string Problem)> Problems()
    {
        if (Estimator is null)
        {
            yield return (nameof(Estimator), "must not be null");
        }

        if (Refresh is null)
        {
            yield return (nameof(Refresh), "must not be null");
        }

        if (Unit is not null && Regen.Unit.Parse(Unit) is not { Base.Length: > 0 })
        {
            yield return (nameof(Unit), $"must be a unit such as ms, MiB or req/s, not '{Unit}'");
        }

        if (Run == EachRow && Estimator?.Statistics.FirstOrDefault(statistic => statistic is { HasMeaningForOneRow: false }) is { } needy)
        {
            yield return (nameof(Run), $"{EachRow} gives each run one value, which is too few for {needy}. Use the mean");
        }

        if (MaxMemory < 1)
        {
            yield return (nameof(MaxMemory), $"must be at least 1, not {MaxMemory}");
        }

        if (MaxSeries < 1)
        {
            yield return (nameof(MaxSeries), $"must be at least 1, not {MaxSeries}");
        }

        if (IdleAfter <= TimeSpan.Zero)
        {
            yield return (nameof(IdleAfter), $"must be longer than zero, not {IdleAfter}");
        }

        if (AlertDeadline <= TimeSpan.Zero)
        {
            yield return (nameof(AlertDeadline), $"must be longer than zero, not {AlertDeadline}");
        }

        if (ClearAfter < TimeSpan.Zero)
        {
            yield return (nameof(ClearAfter), $"must not be negative, as {ClearAfter} is");
        }

        if (Spacing <= TimeSpan.Zero)
        {
            yield return (nameof(Spacing), $"must be longer than zero, not {Spacing}");
        }

        if (ExpireAfter <= TimeSpan.Zero)
        {
            yield return (nameof(ExpireAfter), $"must be longer than zero, not {ExpireAfter}");
        }
        else if (ExpireAfter < IdleAfter)
        {
            (string idle, string expiry) = (Durations.Format(IdleAfter.Value), Durations.Format(ExpireAfter.Value));
            yield return (nameof(ExpireAfter), $"must be at least the idle time of {idle}, not {expiry}");
        }

        foreach (string problem in AlertProblems())
        {
            yield return (nameof(Alerts), problem);
        }

        foreach ((string, string) problem in SeriesDecisions.Problems(this))
        {
            yield return problem;
        }
    }

    /// <summary>Throws one <see cref="ArgumentException"/> that lists every bad option, the estimator's included.</summary>
    internal void Validate()
    {
        if (Estimator?.Problems().Any() == true || Problems().Any())
        {
            IEnumerable<string> problems = (Estimator?.Problems() ?? []).Concat(Problems()).Select(p => $"{p.Option}: {p.Problem}.");
            throw new ArgumentException(string.Join(' ', problems));
        }
    }

    /// <summary>For an input that cannot have sides or runs: throws an <see cref="ArgumentException"/> that names the option.</summary>
    internal void RefuseGroups(string reason)
    {
        if (HasGroups)
        {
            throw new ArgumentException($"MonitorOptions.{(By is null ? nameof(Run) : nameof(By))} cannot be used here: {reason}.");
        }
    }

    private IEnumerable<string> AlertProblems()
    {
        if (Alerts is null || Alerts.Any(rule => rule is null))
        {
            yield return "must not be or hold null";
            yield break;
        }

        string?[] estimated = [.. Estimator?.Statistics.Select(statistic => statistic?.Name) ?? []];
        foreach (AlertRule rule in Alerts)
        {
            if (rule.Statistic is { } name && !estimated.Contains(name))
            {
                yield return $"'{rule}' is about {name}, which is not among the statistics ({string.Join(", ", estimated)})";
            }
        }
    }
}
