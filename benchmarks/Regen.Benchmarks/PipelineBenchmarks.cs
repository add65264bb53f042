using System.Threading.Channels;
using Regen.Measuring;
using Regen.Models;
using Regen.Streaming;

namespace Regen.Benchmarks;

internal static class PipelineBenchmarks
{
    private const int Observations = 4_000_000;

    [Run("pipeline", "The pipeline against a bare bounded channel of the same capacity with an empty reader")]
    public static void Run()
    {
        double[] waits = Model.MM1(0.8).Values(Observations, seed: 1);
        Table.Header("Producers", "Keys", "Bare channel, millions a second", "Pipeline, millions a second", "Ratio");
        foreach ((int producers, int keyCount) in new[] { (1, 1), (1, 100), (4, 100) })
        {
            string[] keys = [.. Enumerable.Range(0, keyCount).Select(i => $"queue-{i}")];
            double[] seconds = Timing.Medians(7, () => Bare(waits, producers).Wait(), () => Piped(waits, producers, keys).Wait());
            Table.Row(
                $"{producers}",
                $"{keyCount}",
                $"{Observations / seconds[0] / 1e6:0.0}",
                $"{Observations / seconds[1] / 1e6:0.0}",
                $"{seconds[0] / seconds[1]:0.00}x");
        }
    }

    private static async Task Bare(double[] waits, int producers)
    {
        Channel<double> channel = Channel.CreateBounded<double>(
            new BoundedChannelOptions(new PipelineOptions().Capacity) { SingleReader = true });
        Task reading = Task.Run(async () =>
        {
            while (await channel.Reader.WaitToReadAsync())
            {
                while (channel.Reader.TryRead(out _))
                {
                }
            }
        });
        await InShares(producers, async (from, to) =>
        {
            for (int i = from; i < to; i++)
            {
                await channel.Writer.WriteAsync(waits[i]);
            }
        });
        channel.Writer.Complete();
        await reading;
    }

    /// <summary>One write for each observation, with the default options, from a cold start to the last results.</summary>
    private static async Task Piped(double[] waits, int producers, string[] keys)
    {
        await using var pipeline = new IntervalPipeline(new MonitorOptions());
        await InShares(producers, async (from, to) =>
        {
            // The keys take turns, and each gets its own unbroken stretch of the waits.
            int each = (to - from) / keys.Length;
            for (int step = 0; step < each; step++)
            {
                for (int key = 0; key < keys.Length; key++)
                {
                    await pipeline.WriteAsync(keys[key], waits[from + (key * each) + step]);
                }
            }
        });
        await pipeline.CompleteAsync();
    }

    private static Task InShares(int producers, Func<int, int, Task> produce) =>
        Task.WhenAll(Enumerable.Range(0, producers)
            .Select(p => Task.Run(() => produce(p * (Observations / producers), (p + 1) * (Observations / producers)))));
}
