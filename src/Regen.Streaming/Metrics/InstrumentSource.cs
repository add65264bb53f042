namespace Regen.Streaming;

/// <summary>A <c>System.Diagnostics.Metrics</c> histogram or gauge to put intervals on.</summary>
/// <param name="Name">The instrument's name, in any case, such as <c>http.server.request.duration</c>. It need not exist yet.</param>
public sealed record InstrumentSource(string Name)
{
    /// <summary>
    /// The tags that tell its series apart. A series is called <c>name{tag=value,tag=value}</c>, leaving out tags
    /// that a measurement lacks. With none, which is the default, the instrument is one series called by its name.
    /// </summary>
    public IReadOnlyList<string> Tags { get; init => field = ValueList.Of(value); } = ValueList.Of<string>([]);

    /// <summary>
    /// Conditions such as <c>http.request.method=GET</c> or <c>http.route!~^/admin</c>, which a measurement must meet to be heard.
    /// Those with <c>=</c> on one tag are alternatives. A tag that is missing counts as empty. One that is never met gets a warning.
    /// </summary>
    public IReadOnlyList<string> Where { get; init => field = ValueList.Of(value); } = ValueList.Of<string>([]);

    /// <summary>
    /// Conditions that make a measurement an error, such as <c>http.response.status_code&gt;=500</c>. They add
    /// <see cref="Statistic.Errors"/> to its statistics. Any one is enough, but those with <c>!=</c> or <c>!~</c> on one tag must all hold.
    /// </summary>
    public IReadOnlyList<string> Errors { get; init; } = [];

    /// <summary>What its series are called, in place of <see cref="Name"/>. With it, one instrument can be listed several times.</summary>
    public string? Series { get; init; }

    /// <summary>Its own statistics, window, cut and so on. By default, the pipeline's.</summary>
    public EstimatorOptions? Estimator { get; init; }

    /// <summary>Its own rules. By default, those of the pipeline's that are about a status or a statistic that it has.</summary>
    public IReadOnlyList<AlertRule>? Alerts { get; init => field = ValueList.Of(value); }

    /// <summary>The name of its meter. By default, any meter.</summary>
    public string? Meter { get; init; }

    /// <summary>How often an observable instrument is read: every second by default. Others are heard as they are recorded.</summary>
    public TimeSpan Poll { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>Whether to hear requests to the live page and to health checks, which Regen.AspNetCore leaves out by default.</summary>
    public bool IncludeProbes { get; init; }

    internal string SeriesName => Series ?? Name;

    internal bool HasOwnOptions => Estimator is not null || Alerts is not null || CountsErrors;

    internal bool CountsErrors => Errors is { Count: > 0 };

    internal static ArgumentException Clash(string name) =>
        new($"The instrument '{name}' is listed twice with different options. Give one of them a {nameof(Series)} name.");

    internal bool HasOptionsOf(InstrumentSource other) =>
        Equals(Estimator, other.Estimator) && CountsErrors == other.CountsErrors
        && (Alerts is null || other.Alerts is null ? Alerts == other.Alerts : Alerts.SequenceEqual(other.Alerts));

    internal bool IsSameAs(InstrumentSource other) =>
        Tags.SequenceEqual(other.Tags) && Where.SequenceEqual(other.Where) && HasOptionsOf(other)
        && this == other with { Tags = Tags, Where = Where, Alerts = Alerts };

    /// <summary>The options of its series, in a pipeline that has the <paramref name="usual"/> ones.</summary>
    internal MonitorOptions Over(MonitorOptions usual, QueuePart part = QueuePart.None)
    {
        EstimatorOptions estimator = Estimator ?? usual.Estimator;
        if (CountsErrors && !estimator.Statistics.Contains(Statistic.Errors))
        {
            estimator = estimator with { Statistics = [.. estimator.Statistics, Statistic.Errors] };
        }

        bool Has(string name) => estimator.Statistics.Any(statistic => statistic?.Name == name);
        bool Inherits(AlertRule rule) => rule.Statistic is null || (part != QueuePart.Depth && Has(rule.Statistic));
        return usual with
        {
            Estimator = part == QueuePart.None ? estimator : estimator with { Cut = Cut.At(0) },
            Alerts = Alerts ?? [.. usual.Alerts.Where(Inherits)],
            Requirements = part == QueuePart.Depth ? [] : [.. usual.Requirements.Where(requirement => Has(requirement.Statistic))],
        };
    }

    /// <summary>What is wrong with its own options, given the pipeline's.</summary>
    internal IEnumerable<string> Problems(MonitorOptions usual) => HasOwnOptions && Over(usual) is var own
        ? own.Estimator.Problems().Concat(own.Problems()).Select(found => $"{found.Option}: {found.Problem}")
        : [];

    internal IEnumerable<string> Problems()
    {
        if (string.IsNullOrWhiteSpace(Name))
        {
            yield return $"{nameof(Name)} must name an instrument";
        }

        if (Tags is null || Tags.Any(string.IsNullOrWhiteSpace))
        {
            yield return $"{nameof(Tags)} must each name a tag";
        }

        foreach ((string option, IReadOnlyList<string>? conditions) in new[] { (nameof(Where), Where), (nameof(Errors), Errors) })
        {
            foreach (string problem in (conditions ?? [""]).Select(TagFilter.Problem).OfType<string>())
            {
                yield return $"{option} must each be a condition on a tag. {problem}";
            }
        }

        if ((Series ?? (HasOwnOptions ? Name : null)) is { } series && (string.IsNullOrWhiteSpace(series) || series.Contains('{')))
        {
            yield return $"{nameof(Series)} must be a name with no '{{'";
        }

        if (Poll < TimeSpan.FromMilliseconds(1))
        {
            yield return $"{nameof(Poll)} must be at least 1ms, not {Poll}";
        }
    }

    internal void Validate(MonitorOptions usual)
    {
        if (Problems().Concat(Problems(usual)).ToArray() is [_, ..] problems)
        {
            throw new ArgumentException($"Invalid instrument '{Name}': {string.Join("; ", problems)}.");
        }
    }
}
