// The install check compiles this against the packages in this folder, which hold the signatures of release 1.1.0.
// It then runs the compiled program on the new packages, without a rebuild.
using System.Reactive.Linq;
using Regen;
using Regen.Connectors;
using Regen.Connectors.Kafka;
using Regen.Connectors.Prometheus;
using Regen.Models;
using Regen.Streaming;

double[] waits = Model.MM1(load: 0.5).Values(20_000, seed: 1);

// Regen.Core.
var estimator = new RegenerativeEstimator(new EstimatorOptions());
estimator.Add(waits);
IntervalEstimate restored = RegenerativeEstimator.Restore(estimator.Save(), new EstimatorOptions()).Estimate();
Check(restored.Seen == waits.Length && restored.Lower < restored.Upper, "an estimator is saved and restored");

// Regen.Streaming.
IntervalEstimate streamed = await waits.ToObservable().ConfidenceIntervals(Refresh.AtEnd).LastAsync();
Check(streamed.Seen == waits.Length, "the Rx operator sees every value");

// Every type that was in Regen.Connectors, and is now forwarded to Regen.Sources.
string path = Path.Combine(Directory.CreateDirectory("checkpoints").FullName, "waits.regen");
for (int run = 1; run <= 2; run++)
{
    using var file = new CheckpointFile(path);
    await using var pipeline = new IntervalPipeline(new MonitorOptions(), new PipelineOptions { Checkpoints = file });
    await pipeline.WriteAsync("mail", waits);
    await pipeline.CompleteAsync();
    Check(pipeline.Latest().Single().Seen == run * waits.Length, "a pipeline resumes from its checkpoint file");
}

var options = new ReadOptions
{
    Value = "wait",
    Delimiter = Delimiter.Semicolon,
    DecimalMark = DecimalMark.Comma,
    Header = Header.Yes,
    DateOrder = DateOrder.Auto,
    TimeUnit = TimeUnit.Auto,
    RowOrder = RowOrder.OldestFirst,
};
using (var reader = MeasurementReader.Open(new MemoryStream("queue;wait\nmail;1,5\nmail;2,5\n"u8.ToArray()), options))
{
    Check(reader.ReadAll().Sum(row => row.Observation.Value) == 4, "a table is read");
}

try
{
    using var reader = MeasurementReader.Open(new MemoryStream("queue;size\nmail;1\n"u8.ToArray()), options);
    Check(reader.ReadAll().Count() < 0, "a missing column is refused");
}
catch (InputException e)
{
    Check(e.Message.Contains("wait", StringComparison.Ordinal), "a missing column is named");
}

// Neither source connects until its results are read.
_ = new PrometheusSource(new PrometheusOptions { Url = new Uri("http://127.0.0.1:9090"), Query = "up" }).ConfidenceIntervals();
var kafka = new KafkaOptions { Brokers = "127.0.0.1:9092", Topics = ["invoices"] };
_ = new KafkaLagSource(kafka, new LagOptions { LagOf = ["billing"] }).ConfidenceIntervals();

// Regen.AspNetCore.
WebApplicationBuilder builder = WebApplication.CreateBuilder();
builder.WebHost.UseUrls("http://127.0.0.1:0");
builder.Logging.SetMinimumLevel(LogLevel.Warning);
builder.Services.AddRegen(new MonitorOptions());
builder.Services.AddHealthChecks().AddRegen();
await using WebApplication app = builder.Build();
app.MapRegen("/regen");
await app.StartAsync();
using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri(app.Urls.First()) };
Check((await client.GetStringAsync("regen/metrics")).Contains("regen_series", StringComparison.Ordinal), "an app serves its metrics");
await app.StopAsync();

Console.WriteLine("The program of 1.1.0 ran.");

static void Check(bool holds, string claim)
{
    if (!holds)
    {
        throw new InvalidOperationException($"It is no longer true that {claim}.");
    }
}
