using Regen.Cli.Tests.Web;
using Regen.Models;
using Regen.Samples.RedisStream;
using StackExchange.Redis;

namespace Regen.Cli.Tests.Samples;

public class RedisStreamTests
{
    [Fact]
    public async Task Sample_KilledThreeTimesWhileJobsArrive_CountsEachOnce()
    {
        using var server = new LocalRedis(Installed.Program("redis-server"));
        await using var connection = await ConnectionMultiplexer.ConnectAsync(server.Address);
        var redis = connection.GetDatabase();
        var waits = Model.MM1(0.8).Values(30_000, seed: 1);
        var sent = 0;
        async Task SendUpTo(int count)
        {
            await Task.WhenAll(waits[sent..count].Select(wait => redis.StreamAddAsync("jobs", [new("queue", "mail"), new("wait", wait)])));
            sent = count;
        }

        RegenProcess Start() => new([server.Address], assembly: Path.Combine(AppContext.BaseDirectory, "RedisStream.dll"));
        bool HasReadAll(RegenProcess sample) => sample.Results.Any(result => result.GetProperty("seen").GetInt64() == sent);
        for (var run = 1; run <= 3; run++)
        {
            // It dies after a new checkpoint, while it is reading jobs that came later.
            var before = redis.StringGet("jobs:monitor");
            using var doomed = Start();
            await SendUpTo((run * 9000) - 4000);
            doomed.WaitUntil(() => redis.StringGet("jobs:monitor") != before);
            await SendUpTo(run * 9000);
            doomed.Kill();
        }

        using var last = Start();
        await SendUpTo(waits.Length);
        last.WaitUntil(() => HasReadAll(last));

        Assert.DoesNotContain("the start", last.Error);
        var unbroken = new RegenerativeEstimator(series: "mail");
        unbroken.Add(waits);
        var expected = unbroken.Estimate();
        double? Number(string field) => last.Results[^1].GetProperty(field).GetDouble();
        Assert.Equal(
            ((double?)30_000, expected.Estimate, expected.Lower, expected.Upper),
            (Number("seen"), Number("estimate"), Number("lower"), Number("upper")));
    }
}
