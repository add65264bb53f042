using System.Diagnostics.Metrics;
using System.Threading.Channels;
using Regen.Models;
using Regen.Streaming;

namespace Regen.Samples.Manual;

/// <summary>The code of docs/dotnet-metrics.md that needs no host.</summary>
internal static class DotnetMetrics
{
    public static async Task Run()
    {
        using var shop = new Meter("Shop");
        Histogram<double> waits = shop.CreateHistogram<double>("job.wait", "ms");

        using var meter = new Meter("Shop.Intervals");
        await using var pipeline = new IntervalPipeline(new MonitorOptions(), new PipelineOptions { Meter = meter });
        using IDisposable listening = pipeline.Listen(new InstrumentSource("job.wait") { Tags = ["queue"] });

        using IDisposable changes = pipeline.AllResults.Changes().Subscribe(change => Console.WriteLine(change));
        using IDisposable alerts = pipeline.AllResults.Alerts().Subscribe(alert => Console.WriteLine(alert));

        Channel<string> jobs = pipeline.CreateChannel<string>("jobs", capacity: 1000);
        await jobs.Writer.WriteAsync("a job");
        await jobs.Reader.ReadAsync();

        foreach (double wait in Model.MM1(0.8).Scaled(10, after: 15_000).Values(20_000, seed: 1))
        {
            waits.Record(wait, new KeyValuePair<string, object?>("queue", "mail"));
        }

        await pipeline.CompleteAsync();
        Console.WriteLine(string.Join('\n', pipeline.Latest()));
    }
}
