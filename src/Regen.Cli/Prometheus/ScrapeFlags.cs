using System.CommandLine;
using Regen.Cli.Arguments;
using Regen.Connectors.Prometheus;

namespace Regen.Cli.Prometheus;

/// <summary>The flags that make exporters the input of <c>watch</c>.</summary>
/// <param name="poll">The flag for the time between polls, which Kafka's lag shares.</param>
internal sealed class ScrapeFlags(Option<string> poll)
{
    private readonly Option<string[]> _metric = Flag.Repeated("--metric", "NAME",
        "What to read, with any labels that it must have: 'depth{queue=mail}'. A counter becomes a rate, a histogram a mean. Repeatable.");

    public Option<string[]> Url { get; } =
        Flag.Repeated("--scrape", "URL", "Poll an exporter's metrics page, with no Prometheus. Repeatable.");

    public Option[] Own => [Url, _metric];

    /// <summary>The time between polls, or null if the run does not scrape.</summary>
    public TimeSpan? Poll(ParseResult parsed) => parsed.Has(Url) ? parsed.Get(poll, Durations.Parse) ?? ScrapeOptions.UsualPoll : null;

    /// <summary>Refuses the other flags in a run that has no <c>--scrape</c>.</summary>
    public void Refuse(ParseResult parsed)
    {
        parsed.Refuse("needs --scrape", _metric);
        parsed.Refuse("needs --scrape, or --kafka with --lag-of", poll);
    }

    public string? Title(ParseResult parsed) => parsed.Has(_metric) ? string.Join(", ", parsed.Get(_metric)) : null;

    /// <summary>The options that these flags alone give.</summary>
    public ScrapeOptions Read(ParseResult parsed) => new()
    {
        Urls = [.. parsed.Get(Url).Select(text => Address(text.Trim()))],
        Metrics = parsed.Has(_metric) ? parsed.Get(_metric) : throw new UsageException("--scrape needs --metric."),
        Poll = Poll(parsed)!.Value,
    };

    private static Uri Address(string text)
    {
        text = text.Contains("://", StringComparison.Ordinal) ? text : $"http://{text}";
        var hasPath = text.Split("://", 2)[1].AsSpan().ContainsAny("/?");

        // The text is not quoted, since it may hold a secret.
        return Uri.TryCreate(hasPath ? text : $"{text}/metrics", UriKind.Absolute, out var address)
            ? address
            : throw new UsageException("--scrape: give an address such as http://127.0.0.1:9100/metrics.");
    }
}
