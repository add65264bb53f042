using System.Threading.Channels;
using Regen.Measuring;
using Regen.Streaming;

namespace Regen.Benchmarks;

internal static class ChannelBenchmarks
{
    private const int Items = 1_000_000;
    private const int Rounds = 9;

    [Run("channel", "A measured channel against a bare one: the whole process's CPU time for an item, estimation included")]
    public static async Task Run()
    {
        Table.Header("Capacity", "Writer and reader", "Bare, ns", "Measured, ns", "Ratio", "Waits dropped");
        (int?, bool)[] cases = [(1, false), (1000, false), (null, false), (1000, true), (null, true)];
        foreach ((int? capacity, bool isOneThread) in cases)
        {
            Func<Channel<int>, Task> use = isOneThread ? InTurn : SideBySide;
            List<double> bare = [], measured = [];
            long dropped = 0;

            // The first rounds let the compiler reach its last tier.
            for (int round = -3; round < Rounds; round++)
            {
                bare.Add(await Cost(() => use(capacity is { } size ? Channel.CreateBounded<int>(size) : Channel.CreateUnbounded<int>())));
                measured.Add(await Cost(async () =>
                {
                    await using var pipeline = new IntervalPipeline(new MonitorOptions());
                    await use(capacity is { } size ? pipeline.CreateChannel<int>("jobs", size) : pipeline.CreateChannel<int>("jobs"));
                    await pipeline.CompleteAsync();
                    dropped += pipeline.Dropped;
                }));
            }

            (double before, double after) = (Median(bare), Median(measured));
            Table.Row(
                $"{capacity as object ?? "Unbounded"}", isOneThread ? "One thread, in turn" : "Two tasks",
                $"{before:0}", $"{after:0}", $"{after / before:0.0}x", $"{(double)dropped / Items / measured.Count:0.#%}");
        }

        double clock = await Cost(() => Task.FromResult(Enumerable.Range(0, Items).Max(_ => TimeProvider.System.GetTimestamp())));
        Console.WriteLine($"\nAn item needs two readings of the clock, of {clock:0} ns each.");
    }

    private static double Median(List<double> costs) => costs.TakeLast(Rounds).Order().ElementAt(Rounds / 2);

    private static async Task<double> Cost(Func<Task> work)
    {
        TimeSpan before = Environment.CpuUsage.TotalTime;
        await work();
        return (Environment.CpuUsage.TotalTime - before).TotalNanoseconds / Items;
    }

    private static async Task SideBySide(Channel<int> channel)
    {
        Task reading = Task.Run(async () =>
        {
            await foreach (int _ in channel.Reader.ReadAllAsync())
            {
            }
        });
        for (int item = 0; item < Items; item++)
        {
            await channel.Writer.WriteAsync(item);
        }

        channel.Writer.Complete();
        await reading;
    }

    private static async Task InTurn(Channel<int> channel)
    {
        for (int item = 0; item < Items; item++)
        {
            await channel.Writer.WriteAsync(item);
            await channel.Reader.ReadAsync();
        }
    }
}
