namespace Regen.Connectors.Prometheus;

/// <summary>Which metrics to read from the pages that exporters serve for Prometheus.</summary>
/// <remarks>Credentials are found as for <see cref="PrometheusOptions"/>, and every exporter is sent the same ones.</remarks>
public sealed record ScrapeOptions
{
    /// <summary>The pages, such as <c>http://127.0.0.1:9100/metrics</c>. With several, series gain the label <c>instance</c>.</summary>
    public required IReadOnlyList<Uri> Urls { get; init => field = ValueList.Of(value); }

    /// <summary>
    /// The names to read, each with any selector, written as in a rule: <c>node_disk_io_now{device=sda}</c>.
    /// A gauge gives its value, and a counter its rise in a second. A histogram or summary gives its mean since the poll before.
    /// </summary>
    public required IReadOnlyList<string> Metrics { get; init => field = ValueList.Of(value); }

    /// <summary>The time between polls: 15 seconds by default. A reply may take as long, but from 3 to 60 seconds.</summary>
    public TimeSpan Poll { get; init; } = UsualPoll;

    /// <summary>The labels that tell a metric's series apart. By default all do.</summary>
    public IReadOnlyList<string> Keys { get; init => field = ValueList.Of(value); } = ValueList.Of<string>([]);

    /// <inheritdoc cref="PrometheusOptions.HeadersFile"/>
    public string? HeadersFile { get; init; }

    /// <summary>The longest page, after decompression: 32 MiB by default. A longer one counts as a failed poll.</summary>
    public int MaxReplyBytes { get; init; } = 32 << 20;

    internal static TimeSpan UsualPoll => TimeSpan.FromSeconds(15);

    internal TimeSpan Timeout => TimeSpan.FromSeconds(Math.Clamp(Poll.TotalSeconds, 3, 60));

    /// <summary>What a resumed run must share. Exporters and metrics may come and go.</summary>
    internal string Fingerprint => $"poll={Durations.Format(Poll)}\nkey={string.Join(',', Keys)}\n";

    internal IEnumerable<(string Option, string Problem)> Problems()
    {
        if (Urls is not [_, ..])
        {
            yield return (nameof(Urls), "must give the address of an exporter");
        }
        else if (Urls.Select(url => HttpEndpoint.ProblemOf(url)).FirstOrDefault(problem => problem is not null) is { } badUrl)
        {
            yield return (nameof(Urls), badUrl);
        }
        else if (Urls.Distinct().Count() < Urls.Count)
        {
            yield return (nameof(Urls), "must not give an address twice");
        }

        if (Metrics is not [_, ..])
        {
            yield return (nameof(Metrics), "must name a metric");
        }

        foreach (var problem in (Metrics ?? []).Select(MetricChoice.ProblemOf).OfType<string>())
        {
            yield return (nameof(Metrics), problem);
        }

        if (Poll < TimeSpan.FromMilliseconds(10) || Poll > TimeSpan.FromDays(1))
        {
            yield return (nameof(Poll), "must be from 10ms to 1d");
        }

        if (Keys is null || Keys.Any(string.IsNullOrWhiteSpace))
        {
            yield return (nameof(Keys), "must each name a label");
        }

        if (HttpEndpoint.ProblemOf(MaxReplyBytes) is { } badSize)
        {
            yield return (nameof(MaxReplyBytes), badSize);
        }
    }
}
