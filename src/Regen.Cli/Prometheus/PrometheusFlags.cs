using System.CommandLine;
using Regen.Cli.Arguments;
using Regen.Connectors;
using Regen.Connectors.Prometheus;
using Regen.Streaming;

namespace Regen.Cli.Prometheus;

/// <summary>The flags that make Prometheus or an exporter a command's input, in place of a file.</summary>
/// <param name="input">The command's flags for files, of which only <c>--key</c> still applies.</param>
/// <param name="live">Whether the command is <c>watch</c>, which keeps up with the present.</param>
/// <param name="scrape">Null for a command that cannot scrape.</param>
internal sealed class PrometheusFlags(InputFlags input, bool live, ScrapeFlags? scrape = null)
{
    private readonly Option<string> _url = Flag.Text("--prometheus", "URL",
        "Read the series of --query from this server. Credentials go in REGEN_PROMETHEUS_TOKEN, or _USER and _PASSWORD, and _TENANT.");

    private readonly Option<string> _query = Flag.Text("--query", "PROMQL", "What to read: a gauge, or the rate of a counter.");
    private readonly Option<string> _from =
        Flag.Text("--from", "TIME", "The first point: a time, or a duration ago. Default: 1h before the end.");
    private readonly Option<string> _to =
        Flag.Text("--to", "TIME", $"The last point. Default: {(live ? "keep up with the present" : "now")}.");
    private readonly Option<string> _step =
        Flag.Text("--step", "DURATION", "The time between points, best the scrape interval. Default 15s.");
    private readonly Option<string> _behind =
        Flag.Text("--behind", "DURATION", "How long to let scrapes arrive. Default: a step, from 5s to 1m.");
    private readonly Option<string> _headers = Flag.Text("--headers-file", "FILE", "Headers to send, one Name: value a line.");
    private readonly Option<string> _maxReplyBytes = Flag.Text("--max-reply-bytes", "N", "The longest reply. Default 33554432.");
    private readonly Option<bool> _allowPartial =
        Flag.Switch("--allow-partial", "Use a reply that lacks some of the server's storage, rather than ask again.");

    private Option[] NeedUrl =>
        [_query, _from, _to, _step, .. live ? [_behind] : Array.Empty<Option>(), _allowPartial, _headers, _maxReplyBytes];

    public void AddTo(ToolCommand command) =>
        command.AddGroup(scrape is null ? "Prometheus" : "Exporters and Prometheus", [.. scrape?.Own ?? [], _url, .. NeedUrl]);

    public bool IsGiven(ParseResult parsed) => parsed.Has(_url);

    /// <summary>What to call the input in a title.</summary>
    public string Title(ParseResult parsed) => parsed.Get(_query) ?? scrape?.Title(parsed) ?? input.Title(parsed);

    /// <summary>The options, with the weights that scraping needs, and a default for silence that a long step does not set off.</summary>
    public MonitorOptions Adapt(ParseResult parsed, MonitorOptions monitor)
    {
        var poll = scrape?.Poll(parsed);
        monitor = poll is null ? monitor : ScrapeRows.Adapt(monitor);
        return (poll ?? parsed.Get(_step, Durations.Parse)) is { TotalDays: <= 366 } step
            && parsed.GetResult("--idle-after") is null && step * 3 > monitor.IdleAfter
            ? monitor with { IdleAfter = step * 3 > monitor.ExpireAfter ? monitor.ExpireAfter : step * 3 }
            : monitor;
    }

    /// <summary>Opens the exporters or the query if there are any, and otherwise the file or standard input.</summary>
    /// <exception cref="UsageException">A flag is missing, bad, or has no meaning in this run.</exception>
    public IRowReader Open(ParseResult parsed, ReadOptions read, MonitorOptions monitor, Shell shell)
    {
        var log = new RunLog(shell.Note, shell.Warn, shell.Clock);
        if (scrape is not null && parsed.Has(scrape.Url))
        {
            parsed.Refuse("has no use with --scrape", _url, _query, _from, _to, _step, _behind, _allowPartial);
            RefuseFlagsOfFiles(parsed, read, "--scrape", "name the series with --metric, as in 'depth{queue=mail}'");
            return new ScrapeRows(ReadScrape(parsed, read, scrape), monitor, log, shell.Clock);
        }

        scrape?.Refuse(parsed);
        if (IsGiven(parsed))
        {
            RefuseFlagsOfFiles(parsed, read, "--prometheus", "say it in the query");
            return new PrometheusRows(Read(parsed, read, shell.Clock.GetUtcNow()), monitor, log, shell.Clock);
        }

        Refuse(parsed, "needs --prometheus");
        return new FileRows(input.Open(parsed, read, shell), read.Fingerprint);
    }

    /// <summary>Refuses these flags in a run whose input is another.</summary>
    public void Refuse(ParseResult parsed, string reason) => parsed.Refuse(reason, [.. scrape?.Own ?? [], _url, .. NeedUrl]);

    private void RefuseFlagsOfFiles(ParseResult parsed, ReadOptions read, string source, string instead)
    {
        if (input.File(parsed) is not null)
        {
            throw new UsageException($"{source} takes no FILE, but there is a word with no flag before it. Put a query in quotes.");
        }

        parsed.Refuse($"is for files and records. With {source}, {instead}", [.. input.OfFields.Where(flag => flag.Name != "--key")]);
        parsed.Refuse($"is for files, not {source}", input.OfFilesOnly);
        if (read.Weight is not null || read.RowsAreRuns)
        {
            throw new UsageException($"{(read.RowsAreRuns ? "--run @row" : "--weight COLUMN")} is for files, not {source}.");
        }

        if (read.Missing.Count > 0)
        {
            throw new UsageException("--missing is for files and records. With --prometheus, leave such values out in the query: x != -1.");
        }
    }

    private ScrapeOptions ReadScrape(ParseResult parsed, ReadOptions read, ScrapeFlags flags)
    {
        var options = flags.Read(parsed) with { Keys = read.AllKeys, HeadersFile = parsed.Get(_headers) };
        options = options with { MaxReplyBytes = parsed.Get(_maxReplyBytes, Flag.Count) ?? options.MaxReplyBytes };
        OptionNames.Refuse(options.Problems().Select(found => found.Option switch
        {
            nameof(options.Urls) => ("Scrape", found.Problem),
            nameof(options.Metrics) => ("Metric", found.Problem),
            _ => found,
        }));
        return options;
    }

    private PrometheusOptions Read(ParseResult parsed, ReadOptions read, DateTimeOffset now)
    {
        var url = parsed.Get(_url)!.Trim();
        var options = new PrometheusOptions
        {
            // The text is not quoted, since it may hold a secret.
            Url = Uri.TryCreate(url.Contains("://", StringComparison.Ordinal) ? url : $"http://{url}", UriKind.Absolute, out var address)
                ? address
                : throw new UsageException("--prometheus: give an address such as http://127.0.0.1:9090."),
            Query = parsed.Get(_query) ?? throw new UsageException("--prometheus needs --query."),
            Follow = live,
            Behind = parsed.Get(_behind, Durations.Parse),
            AllowPartial = parsed.Has(_allowPartial),
            Keys = read.AllKeys,
            HeadersFile = parsed.Get(_headers),
        };
        var step = parsed.Get(_step, Durations.Parse) ?? options.Step;
        options = options with
        {
            Step = step,
            From = parsed.Get(_from, text => PrometheusOptions.ParseTime(text, now, step)),
            To = parsed.Get(_to, text => PrometheusOptions.ParseTime(text, now, step)),
            MaxReplyBytes = parsed.Get(_maxReplyBytes, Flag.Count) ?? options.MaxReplyBytes,
        };
        OptionNames.Refuse(options.Problems().Select(found => found.Option == nameof(options.Url) ? ("Prometheus", found.Problem) : found));
        return options;
    }
}
