using System.Text;

namespace Regen.Connectors.Prometheus;

/// <summary>A range query to a server with Prometheus's HTTP API.</summary>
/// <remarks>
/// Credentials come from <see cref="HeadersFile"/>, or from the variables <c>REGEN_PROMETHEUS_TOKEN</c>,
/// <c>REGEN_PROMETHEUS_USER</c>, <c>REGEN_PROMETHEUS_PASSWORD</c> and <c>REGEN_PROMETHEUS_TENANT</c>.
/// </remarks>
public sealed record PrometheusOptions
{
    /// <summary>The server, up to but not including <c>/api/v1</c>.</summary>
    public required Uri Url { get; init; }

    /// <summary>PromQL that gives a level for each series at each step, such as a gauge or the <c>rate</c> of a counter.</summary>
    public required string Query { get; init; }

    /// <summary>The time of the first point. By default, an hour before <see cref="To"/> or the present.</summary>
    public DateTimeOffset? From { get; init; }

    /// <summary>The latest time of a point. By default the present, or with <see cref="Follow"/>, none.</summary>
    public DateTimeOffset? To { get; init; }

    /// <summary>The time between points, in whole milliseconds: 15 seconds by default.</summary>
    public TimeSpan Step { get; init; } = TimeSpan.FromSeconds(15);

    /// <summary>Whether to keep up with the present and wait out outages, rather than end with the points that there are.</summary>
    public bool Follow { get; init; }

    /// <summary>
    /// How far <see cref="Follow"/> stays behind the present, so that scrapes have arrived: a step, from 5 to 60 seconds.
    /// </summary>
    public TimeSpan? Behind { get; init; }

    /// <summary>The labels that tell series apart. By default all do.</summary>
    public IReadOnlyList<string> Keys { get; init => field = ValueList.Of(value); } = ValueList.Of<string>([]);

    /// <summary>
    /// A file of <c>Name: value</c> lines to send as headers. It is read for each request, so a token in it can be renewed.
    /// </summary>
    public string? HeadersFile { get; init; }

    /// <summary>The longest reply, after decompression: 32 MiB by default. A longer one is asked for again in parts.</summary>
    public int MaxReplyBytes { get; init; } = 32 << 20;

    /// <summary>
    /// Whether to use a reply that lacks some of the server's storage, as Thanos or VictoriaMetrics may give. By default it counts
    /// as a failure, and is asked for again.
    /// </summary>
    public bool AllowPartial { get; init; }

    internal TimeSpan Lag => Behind ?? TimeSpan.FromTicks(Math.Clamp(Step.Ticks, 5 * TimeSpan.TicksPerSecond, TimeSpan.TicksPerMinute));

    /// <summary>What a resumed run must share. The server may have moved, so it is not among them.</summary>
    internal string Fingerprint =>
        $"query={Query.ReplaceLineEndings(" ").Trim()}\nstep={Durations.Format(Step)}\nkey={string.Join(',', Keys)}\n";

    /// <summary>
    /// Reads <c>now</c>, a duration ago, a date or an epoch time. A duration ago goes back to a whole step, so that runs agree.
    /// </summary>
    /// <exception cref="FormatException">The text is none of these.</exception>
    internal static DateTimeOffset ParseTime(string text, DateTimeOffset now, TimeSpan step)
    {
        text = text.Trim();
        if (text == "now")
        {
            return now;
        }

        if (Durations.TryParse(text.StartsWith("now-", StringComparison.Ordinal) ? text[4..] : text.TrimStart('-'), out var ago))
        {
            return Before(now, ago, step);
        }

        return new TimeParser(DateOrder.Auto, TimeUnit.Auto).Parse(Encoding.UTF8.GetBytes(text), out var ticks) == TimeKind.Time
            ? new DateTimeOffset(ticks, TimeSpan.Zero)
            : throw new FormatException(
                $"'{text}' is not a time. Give a duration ago such as 6h, a date such as 2026-03-04T10:00:00Z, or now.");
    }

    internal static DateTimeOffset Before(DateTimeOffset time, TimeSpan by, TimeSpan step)
    {
        var ticks = Math.Max(0, (time - DateTimeOffset.UnixEpoch).Ticks - by.Ticks);
        return DateTimeOffset.UnixEpoch.AddTicks(ticks - (ticks % Math.Max(1, step.Ticks)));
    }

    internal IEnumerable<(string Option, string Problem)> Problems()
    {
        if (HttpEndpoint.ProblemOf(Url) is { } badUrl)
        {
            yield return (nameof(Url), badUrl);
        }

        if (string.IsNullOrWhiteSpace(Query))
        {
            yield return (nameof(Query), "must give a query in PromQL");
        }

        if (Step <= TimeSpan.Zero || Step > TimeSpan.FromDays(366) || Step.Ticks % TimeSpan.TicksPerMillisecond != 0)
        {
            yield return (nameof(Step), "must be a whole number of milliseconds, from 1ms to 366d");
        }

        if (From > To)
        {
            yield return (nameof(From), $"must not be after the end, but {From.Value.UtcDateTime:u} is after {To.Value.UtcDateTime:u}");
        }

        if (Behind < TimeSpan.Zero || Behind > TimeSpan.FromDays(366))
        {
            yield return (nameof(Behind), "must be from 0 to 366d");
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

    internal void Validate()
    {
        if (Problems().Select(p => $"{p.Option}: {p.Problem}.").ToArray() is [_, ..] problems)
        {
            throw new ArgumentException(string.Join(' ', problems));
        }
    }
}
