using Regen.Models;
using Regen.Samples.RedisStream;
using Regen.Streaming;
using StackExchange.Redis;

// Watches the waits in the Redis stream "jobs", and counts each exactly once, however often the process is killed.
// Give it a server, such as 127.0.0.1:6379, and it runs until Ctrl+C. With none, it starts one and shows a short run.
using LocalRedis? demo = args.Length == 0 ? new LocalRedis() : null;
await using ConnectionMultiplexer connection = await ConnectionMultiplexer.ConnectAsync(demo?.Address ?? args[0]);
IDatabase redis = connection.GetDatabase();

using var stop = new CancellationTokenSource();
Console.CancelKeyPress += (_, press) =>
{
    press.Cancel = true;
    stop.Cancel();
};

if (demo is not null)
{
    await Task.WhenAll(Model.MM1(0.8).Values(30_000, seed: 1)
        .Select(wait => redis.StreamAddAsync("jobs", [new("queue", "mail"), new("wait", wait)])));
    stop.CancelAfter(TimeSpan.FromSeconds(3));
}

var monitor = new MonitorOptions { Refresh = Refresh.Every(TimeSpan.FromSeconds(1)) };
await using var pipeline = new IntervalPipeline(monitor, new PipelineOptions
{
    Checkpoints = new RedisStore(redis, "jobs:monitor"),
    CheckpointEvery = TimeSpan.FromSeconds(1),
    Sinks = [new ConsoleSink()],
});
Console.Error.WriteLine($"Reading from {pipeline.Position ?? "the start"}.");
await pipeline.ReadFromAsync(new JobStream(redis, "jobs"), stop.Token);
await pipeline.CompleteAsync();
