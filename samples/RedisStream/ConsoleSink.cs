using System.Text.Json;
using Regen.Streaming;

namespace Regen.Samples.RedisStream;

internal sealed class ConsoleSink : IMonitorSink
{
    private static readonly JsonSerializerOptions Json = new() { Converters = { new IntervalEstimateConverter() } };

    public async ValueTask WriteResultAsync(IntervalEstimate result, CancellationToken cancellationToken) =>
        await Console.Out.WriteLineAsync(JsonSerializer.Serialize(result, Json));
}
