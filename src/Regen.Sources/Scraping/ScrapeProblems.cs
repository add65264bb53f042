using Regen.Streaming;

namespace Regen.Connectors.Prometheus;

/// <summary>Keeps track of exporters that are down and of metrics that none of them has, and tells the user.</summary>
internal sealed class ScrapeProblems(IReadOnlyList<Exporter> exporters, IReadOnlyList<MetricChoice> choices, RunLog log)
{
    private readonly Dictionary<Exporter, string> _failures = [];
    private readonly Dictionary<Exporter, (HashSet<MetricChoice> Found, HashSet<MetricChoice> Named, HashSet<string> Names)> _pages = [];
    private readonly HashSet<MetricChoice> _reportedAbsent = [];
    private readonly HashSet<Exporter> _polled = [];

    /// <summary>Whether this is a run's very start, when a wrong address or name is an error. Later it is an outage.</summary>
    public bool IsStarting { get; set; } = true;

    /// <summary>Why the run is not ready; null if it is.</summary>
    public string? Current => _failures.Values.FirstOrDefault()
        ?? (_reportedAbsent.Count == choices.Count ? "The exporters have no series of the metrics that were named." : null);

    /// <exception cref="InputException">The run is starting, and asking again would not help.</exception>
    public void Failed(Exporter exporter, QueryFailure failure)
    {
        if (IsStarting && _polled.Add(exporter) && failure.Outlook is Outlook.Lasting or Outlook.TooLarge)
        {
            throw new InputException(failure.Message);
        }

        IsStarting &= _polled.Count < exporters.Count;
        _failures[exporter] = failure.Message;
        log.WarnSometimes(exporter.Sentence(exporter.Instance ?? ""), () => $"{failure.Message} Trying again.");
    }

    /// <exception cref="InputException">The run is starting, and no exporter knows one of the names.</exception>
    public void Answered(Exporter exporter, MetricsPage page, HashSet<MetricChoice> found)
    {
        if (_failures.Remove(exporter))
        {
            log.WarnSometimes(exporter.Sentence($"{exporter.Instance} is back"), () => exporter.Sentence("is answering again"));
        }

        if (page.FirstProblem is { } problem)
        {
            log.WarnSometimes("page", () => exporter.Sentence($"sent {Excerpt.Count(page.LinesLeftOut)} unusable lines: {problem}"));
        }

        _polled.Add(exporter);
        _pages[exporter] = (found, [.. choices.Where(choice => !found.Contains(choice) && choice.IsNamedOn(page))], page.Names);
        _reportedAbsent.ExceptWith(found);
        if (_polled.Count == exporters.Count)
        {
            CheckForAbsentMetrics(isError: IsStarting && _failures.Count == 0);
            IsStarting = false;
        }
    }

    private void CheckForAbsentMetrics(bool isError)
    {
        foreach (var choice in choices.Where(choice => !_pages.Values.Any(page => page.Found.Contains(choice))))
        {
            if (!_reportedAbsent.Add(choice))
            {
                continue;
            }

            // An exporter declares many a metric before its first series, such as that of a queue, exists.
            var isNamed = _pages.Values.Any(page => page.Named.Contains(choice));
            var message = isNamed
                ? $"No series matches {Excerpt.Of(choice.Text)} at present, although the exporter knows that metric."
                : $"No metric is called {Excerpt.Of(choice.Metric)}. {Suggest(choice.Metric)}";
            if (isError && !isNamed)
            {
                throw new InputException(message);
            }

            log.WarnSometimes(choice.Text, () => message);
        }
    }

    private string Suggest(string metric)
    {
        var nearest = Spelling.NearestFew(metric, _pages.Values.SelectMany(page => page.Names).Distinct(), count: 5);
        return nearest.Length > 0 ? $"The nearest names are {string.Join(", ", nearest.Select(Excerpt.Argument))}." : "The page has none.";
    }
}
