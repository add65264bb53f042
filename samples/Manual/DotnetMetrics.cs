using System.Diagnostics.Metrics;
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

        foreach (double wait in Model.MM1(0.8).Values(20_000, seed: 1))
        {
            waits.Record(wait, new KeyValuePair<string, object?>("queue", "mail"));
        }

        await pipeline.CompleteAsync();
        Console.WriteLine(pipeline.Latest().Single());
    }
}
