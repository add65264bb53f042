using System.Globalization;
using System.Reactive.Linq;
using System.Text.Json;
using Confluent.Kafka;
using Regen.Connectors.Prometheus;
using Regen.Streaming;

namespace Regen.Kafka.Tests.Contract;

public enum EntryPoint
{
    Analyze,
    WatchPipe,
    WatchKafka,
    Observable,
    AsyncEnumerable,
    PipelineWrites,
    PipelineSource,
    KafkaSource,
    PrometheusSource,
}

/// <summary>A measurement of a series that has one label. Its key is the name that Prometheus would give it.</summary>
internal sealed record Row(string Label, string Text, DateTimeOffset Time, double Value)
{
    public string Key => $"wait{{{Label}=\"{Text}\"}}";

    public Observation Observation => new(Value) { Time = Time };
}

/// <summary>Runs the same rows through any entry point, and gives its results as the tool writes them.</summary>
/// <param name="rows">In order of time, and a second apart within each series.</param>
/// <param name="options">For the library.</param>
/// <param name="flags">The same for the tool, which sees the columns <c>key</c>, <c>time</c>, <c>value</c> and the label.</param>
internal sealed class EntryPoints(Row[] rows, MonitorOptions options, string[] flags)
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public async Task<JsonElement[]> Run(EntryPoint entry) => entry switch
    {
        EntryPoint.Analyze => InProcess.Run([options.By is null ? "analyze" : "compare", .. Reading], Lines).Results,
        EntryPoint.WatchPipe => WatchPipe(),
        EntryPoint.WatchKafka => WatchKafka(),
        _ => [.. (await Library(entry)).Select(result => new SeriesResult(result)).Where(ResultJson.IsStreamed)
            .Select(result => JsonElement.Parse(ResultJson.ToUtf8(result)))],
    };

    private static string Json(Row row) => JsonSerializer.Serialize(new Dictionary<string, object>
    {
        ["key"] = row.Key,
        [row.Label] = row.Text,
        ["time"] = row.Time,
        ["value"] = double.IsNaN(row.Value) ? "NaN" : row.Value,
    });

    private async Task<IList<IntervalEstimate>> Library(EntryPoint entry) => entry switch
    {
        EntryPoint.Observable =>
            await rows.ToObservable().ConfidenceIntervalsByKey(row => row.Key, row => row.Observation, options).ToList(),
        EntryPoint.AsyncEnumerable => await rows.ToAsyncEnumerable()
            .ConfidenceIntervalsByKey(row => row.Key, row => row.Observation, options).ToListAsync(Cancellation),
        EntryPoint.PipelineWrites => await Pipeline(async pipeline =>
        {
            foreach (var row in rows)
            {
                await pipeline.WriteAsync(row.Key, row.Observation, Cancellation);
            }
        }),
        EntryPoint.PipelineSource => await Pipeline(pipeline => pipeline.ReadFromAsync(new RowSource(rows), Cancellation)),
        EntryPoint.KafkaSource => await Kafka(),
        _ => await Prometheus(),
    };

    private string[] Reading => ["--value", "value", "--time", "time", "--format", "json", .. flags];

    private string Lines => string.Concat(rows.Select(row => Json(row) + "\n"));

    private JsonElement[] WatchPipe()
    {
        using var watch = RegenProcess.Start(["watch", .. Reading]);
        try
        {
            watch.Input.Write(Lines);
            watch.Input.Close();
        }
        catch (IOException)
        {
            // It has met its precision, and has closed the pipe.
        }

        watch.WaitForExit();
        return watch.Results;
    }

    private JsonElement[] WatchKafka()
    {
        using var cluster = new TestCluster();
        var topic = cluster.CreateTopic("in");
        cluster.Send(topic, rows.Select(row => new TestRecord(0, null, Json(row))));
        return InProcess.Run(["watch", .. cluster.Flags, "--topic", topic, "--from-beginning", "--stop-at-end", .. Reading]).Results;
    }

    private async Task<IList<IntervalEstimate>> Pipeline(Func<IntervalPipeline, Task> write)
    {
        await using var pipeline = new IntervalPipeline(options);
        var results = pipeline.Results.ReadAllAsync(Cancellation).ToListAsync(Cancellation);
        await write(pipeline).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        await pipeline.CompleteAsync(Cancellation);
        return await results;
    }

    private async Task<IList<IntervalEstimate>> Kafka()
    {
        using var cluster = new TestCluster();
        var topic = cluster.CreateTopic("in");
        cluster.Send(topic, rows.Select((row, index) => new TestRecord(0, row.Key, index.ToString(CultureInfo.InvariantCulture))));
        var source = new KafkaSource<string>(
            cluster.Options(topic) with { FromBeginning = true, StopAtEnd = true },
            Deserializers.Utf8,
            index => rows[int.Parse(index, CultureInfo.InvariantCulture)].Observation);
        return await source.ConfidenceIntervals(options, Cancellation).Select(result => result.Estimate).ToListAsync(Cancellation);
    }

    private async Task<IList<IntervalEstimate>> Prometheus()
    {
        using var server = new RowServer(rows);
        var source = new PrometheusSource(new()
        {
            Url = server.Url,
            Query = "wait + 0",
            From = rows[0].Time,
            To = rows[^1].Time,
            Step = TimeSpan.FromSeconds(1),
        });
        return await source.ConfidenceIntervals(options, Cancellation).ToListAsync(Cancellation);
    }

    /// <summary>A batch for each row, so that it can stop at any.</summary>
    private sealed class RowSource(Row[] rows) : IObservationSource
    {
        public IAsyncEnumerable<SourceBatch> ReadAsync(string position, CancellationToken cancellationToken) =>
            rows.Select(row => new SourceBatch([(row.Key, row.Observation)], $"{row.Time:O} {row.Key}")).ToAsyncEnumerable();
    }
}
