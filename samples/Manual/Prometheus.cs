using Regen.Connectors.Prometheus;

namespace Regen.Samples.Manual;

/// <summary>The code of docs/prometheus.md. It needs a server, whose address goes in the variable PROMETHEUS_URL.</summary>
internal static class Prometheus
{
    public static async Task Run()
    {
        if (!Uri.TryCreate(Environment.GetEnvironmentVariable("PROMETHEUS_URL"), UriKind.Absolute, out Uri? server))
        {
            Console.WriteLine("Set PROMETHEUS_URL to run this one.");
            return;
        }

        var source = new PrometheusSource(new PrometheusOptions { Url = server, Query = "queue_depth" });
        await foreach (IntervalEstimate result in source.ConfidenceIntervals())
        {
            Console.WriteLine(result);
        }
    }

    public static async Task Scrape(Uri exporter, CancellationToken stop)
    {
        var source = new ScrapeSource(new ScrapeOptions { Urls = [exporter], Metrics = ["node_load1"] });
        await foreach (IntervalEstimate result in source.ConfidenceIntervals(stop: stop))
        {
            Console.WriteLine(result);
        }
    }
}
