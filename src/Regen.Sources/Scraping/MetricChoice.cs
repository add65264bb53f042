using Regen.Conditions;

namespace Regen.Connectors.Prometheus;

/// <summary>How the numbers of a series become a value for each poll.</summary>
internal enum MetricKind
{
    /// <summary>The number is the value.</summary>
    Gauge,

    /// <summary>The number only rises, and its rise in a second is the value.</summary>
    Counter,

    /// <summary>A histogram or a summary: the rise of its sum, over the rise of its count, is the value.</summary>
    Mean,
}

/// <summary>A series as one page shows it.</summary>
/// <param name="Name">Its metric and labels.</param>
/// <param name="Kind">What its numbers mean.</param>
/// <param name="Number">The gauge, the counter, or the sum of a mean.</param>
/// <param name="Count">The count of a mean.</param>
/// <param name="Time">The exporter's own time for it, in Unix seconds.</param>
internal sealed record MetricReading(SeriesName Name, MetricKind Kind, double Number, double Count, double? Time);

/// <summary>One of <see cref="ScrapeOptions.Metrics"/>. It finds its series on a page, and works out their kind.</summary>
internal sealed class MetricChoice
{
    private readonly Selector _selector;

    /// <exception cref="FormatException">The text is not a name, or a name with a selector.</exception>
    public MetricChoice(string text)
    {
        (var before, _selector, var after) = Selector.Split(text);
        (Text, Metric) = (text, before.Trim());
        if (Metric is "" || Metric.AsSpan().ContainsAny("()[],") || !string.IsNullOrWhiteSpace(after))
        {
            throw new FormatException($"{Excerpt.Of(text)} is not one name, or one with labels such as depth{{queue=mail}}");
        }
    }

    public string Text { get; }

    public string Metric { get; }

    /// <summary>The names whose samples or types it needs.</summary>
    public string[] Names => [Metric, Family, $"{Metric}_total", $"{Metric}_sum", $"{Metric}_count"];

    // A type is declared for a family, whose samples add one of these words to its name.
    private string Suffix => Metric.Split('_') is [_, .., var word and ("total" or "sum" or "count" or "bucket")] ? word : "";

    private string Family => Suffix is "" ? Metric : Metric[..^(Suffix.Length + 1)];

    /// <summary>What is wrong with a text, if anything.</summary>
    public static string? ProblemOf(string? text)
    {
        try
        {
            _ = new MetricChoice(text ?? "");
            return null;
        }
        catch (FormatException e)
        {
            return e.Message.TrimEnd('.');
        }
    }

    public IEnumerable<MetricReading> FindOn(MetricsPage page)
    {
        var type = page.Types.GetValueOrDefault(Metric);
        var own = SamplesOf(Metric, page).ToArray();
        var isOneQuantile = _selector.Conditions.Any(condition => condition.Name == "quantile");
        var mayBeMean = type is "histogram" or "summary"
            || (type is null or "untyped" or "unknown" && Array.TrueForAll(own, sample => sample.Name.Labels.ContainsKey("quantile")));
        if (mayBeMean && !isOneQuantile && MeansOn(page).ToArray() is [_, ..] means)
        {
            return means;
        }

        // OpenMetrics declares a counter without the "_total" that its samples have.
        return own.Length > 0
            ? own.Select(sample => ReadingOf(sample, IsCounter(page) ? MetricKind.Counter : MetricKind.Gauge))
            : SamplesOf($"{Metric}_total", page).Where(_ => page.Types.GetValueOrDefault($"{Metric}_total", "counter") is "counter")
                .Select(sample => ReadingOf(sample, MetricKind.Counter));
    }

    /// <summary>Whether the page knows the name, although it may have no series of it now.</summary>
    public bool IsNamedOn(MetricsPage page) =>
        page.Types.ContainsKey(Metric)
        || (Suffix is not "" && page.Types.GetValueOrDefault(Family) is "counter" or "histogram" or "summary")
        || page.Samples.Exists(sample => sample.Name.Metric == Metric);

    private static MetricReading ReadingOf(PageSample sample, MetricKind kind) => new(sample.Name, kind, sample.Value, 0, sample.Time);

    private bool IsCounter(MetricsPage page) => page.Types.GetValueOrDefault(Metric) switch
    {
        "counter" => true,
        null or "untyped" or "unknown" =>
            Suffix is "total" or "bucket" || (Suffix is not "" && page.Types.GetValueOrDefault(Family) is "histogram" or "summary"),
        _ => false,
    };

    private IEnumerable<MetricReading> MeansOn(MetricsPage page) =>
        from sum in SamplesOf($"{Metric}_sum", page).DistinctBy(sample => sample.Name.LabelText)
        join count in SamplesOf($"{Metric}_count", page) on sum.Name.LabelText equals count.Name.LabelText
        select new MetricReading(sum.Name.WithMetric(Metric), MetricKind.Mean, sum.Value, count.Value, count.Time);

    private IEnumerable<PageSample> SamplesOf(string metric, MetricsPage page) =>
        page.Samples.Where(sample => sample.Name.Metric == metric && _selector.Matches(sample.Name.Text, sample.Name.Labels));
}
