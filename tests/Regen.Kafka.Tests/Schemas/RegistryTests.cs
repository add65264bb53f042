using System.Net;
using System.Text.Json;
using Avro;
using Avro.Generic;
using Confluent.Kafka;
using Confluent.Kafka.SyncOverAsync;
using Confluent.SchemaRegistry;
using Confluent.SchemaRegistry.Serdes;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using Regen.Connectors;
using Regen.Models;
using Regen.Streaming;

namespace Regen.Kafka.Tests;

/// <summary>Avro is written by Confluent's serializer. Protobuf is written by Google's, in the frame that Confluent documents.</summary>
public sealed class RegistryTests : IDisposable
{
    private static readonly DateTime Start = DateTime.UtcNow.Date.AddDays(-1);

    private static readonly RecordSchema First = Job("""{"name":"wait_ms","type":"double"}""");

    // A field has come before the others, and the wait may now be absent.
    private static readonly RecordSchema Second = Job("""{"name":"tries","type":"int"},{"name":"wait_ms","type":["null","double"]}""");

    private readonly TestCluster _cluster = new();
    private readonly StandInRegistry _registry = new();
    private readonly CachedSchemaRegistryClient _client;
    private readonly AvroSerializer<GenericRecord> _avro;
    private readonly string _topic;

    public RegistryTests()
    {
        _topic = _cluster.CreateTopic("jobs");
        _client = new CachedSchemaRegistryClient(new SchemaRegistryConfig { Url = _registry.Url, MaxRetries = 1 });
        _avro = new(_client, new AvroSerializerConfig { SubjectNameStrategy = SubjectNameStrategy.Topic });
    }

    [Fact]
    public void Avro_ThroughAChangeOfSchema_GivesTheDigitsOfTheSameRecordsAsJson()
    {
        const string flags = "--value wait_ms --key route --time at --window 20m --every 1h";
        double?[] waits = [.. Model.MM1(0.7).Values(3000, seed: 1).Select((wait, i) => i > 2000 && i % 100 == 0 ? null : (double?)wait)];
        _cluster.Send(_topic, waits.Select((wait, i) => Record(i < 1500 ? First : Second, wait, i)));
        var lines = waits.Select((wait, i) => JsonSerializer.Serialize(new { wait_ms = wait, route = Route(i), at = Start.AddSeconds(i) }));

        var run = Watch($"--schema-registry {_registry.Url} {flags}").Succeeded();

        Assert.Equal(InProcess.Run($"watch {flags}", string.Join('\n', lines)).Results.Latest(), run.Results.Latest());
        Assert.Equal(9, run.Results.Sum(result => result.Whole("skipped")));
    }

    [Fact]
    public void Avro_Timestamp_CanBeTakenFromTheRecords()
    {
        _cluster.Send(_topic, [Record(First, 1, 0) with { Time = Start.AddMilliseconds(250) }]);

        var result = Watch($"--schema-registry {_registry.Url} --value @timestamp --minus at").Succeeded().Results[^1];

        Assert.Equal((0.25, "s"), (result.Number("sampleMean"), result.Text("unit")));
    }

    [Fact]
    public void Protobuf_WithAnImport_AndThenAnotherSchema_IsReadByEitherSpellingOfItsFields()
    {
        // The first has the layout of Google's Duration, so that its class writes the records.
        _registry.Add(
            "parts.proto", "PROTOBUF", """syntax = "proto3"; package parts; message Wait { int64 whole_ms = 1; int32 rest = 2; }""");
        var flat = _registry.Add(
            "a", "PROTOBUF", """syntax = "proto3"; message Other {} message Job { int64 whole_ms = 1; int32 rest = 2; }""");
        var nested = _registry.Add(
            "b", "PROTOBUF", """syntax = "proto3"; import "parts.proto"; message Job { string type = 1; parts.Wait inner = 2; }""",
                "parts.proto");
        _cluster.Send(_topic,
        [
            new TestRecord(0, null, [.. flat, 2, 2, .. new Duration { Seconds = 9 }.ToByteArray()]),
            new TestRecord(0, null, [.. flat, 2, 2, .. new Duration().ToByteArray()]),
            new TestRecord(0, null, [.. nested, 0, .. Any.Pack(new Duration { Seconds = 7 }).ToByteArray()]),
        ]);

        (long, double?) Read(string path) =>
            Watch($"--schema-registry {_registry.Url} --value {path}").Succeeded().Results[^1] is var result
            ? (result.Whole("seen"), result.Number("sampleMean"))
            : default;

        Assert.Equal([(2, 4.5), (2, 4.5), (1, 7)], [Read("whole_ms"), Read("wholeMs"), Read("inner.whole_ms")]);
    }

    [Fact]
    public void Records_OfAnUnknownSchemaOrDamaged_AreSkipped_AndTheRestAreRead()
    {
        var (good, json) = (Record(First, 4, 0), _registry.Add("json", "JSON", "{}"));
        _cluster.Send(_topic,
        [
            good with { Value = [0, 0, 0, 0, 99, 1] }, good with { Value = good.Value[..^3] }, good,
            good with { Value = [.. json, .. """{"wait_ms":6}"""u8] }, good with { Value = [.. """{"wait_ms":8}"""u8] },
        ]);

        var run = Watch($"--schema-registry {_registry.Url} --value wait_ms").Succeeded();

        Assert.Equal((3, 2, 6), (run.Results[^1].Whole("seen"), run.Results[^1].Whole("skipped"), run.Results[^1].Number("sampleMean")));
        Assert.All(["schema 99, " +
            "but the registry has no such schema", "offset 1: it names schema 1, but it ends"], part => Assert.Contains(part, run.Error));
    }

    [Fact]
    public void Registry_InTheSettingsFile_IsUsedWithItsPassword_AndWithoutOneTheFlagIsNamed()
    {
        _cluster.Send(_topic, [Record(First, 4, 0)]);
        _registry.Authorization = $"Basic {Convert.ToBase64String("me:hunter2"u8)}";
        using var folder = new TempFolder();
        var file = folder.Write(
            "client.properties",
            $"schema.registry.url={_registry.Url}\nbasic.auth.credentials.source=USER_INFO\nbasic.auth.user.info=me:hunter2\n");

        Assert.Equal(4, Watch($"--kafka-config {file}").Succeeded().Results[^1].Number("sampleMean"));
        Assert.Equal(1, Watch($"--schema-registry {_registry.Url.Replace("://", "://me:hunter2@")}").Succeeded().Results[^1].Whole("seen"));
        Assert.Contains("--schema-registry", Watch("").Error);
    }

    [Fact]
    public void Schema_ThatAReplicaLacksAtFirst_OrThatIsInAContext_LosesNoRecord()
    {
        _cluster.Send(_topic, [Record(First, 4, 0)]);
        (_registry.TimesUnknown, _registry.HasContext) = (4, true);

        Assert.Equal(4, Watch($"--schema-registry {_registry.Url} --value wait_ms").Succeeded().Results[^1].Number("sampleMean"));
    }

    [Fact]
    public void Schema_ThatIsRegisteredLate_IsUsedFromThenOn()
    {
        using var regen = RegenProcess.Start(
            ["watch", .. _cluster.Flags, "--topic", _topic, "--from-beginning", "--every", "1", "--schema-registry", _registry.Url]);
        TestRecord[] record = [new(0, null, [0, 0, 0, 0, 1, .. """{"wait_ms":6}"""u8])];
        _cluster.Send(_topic, record);
        regen.WaitUntil(() => regen.Error.Contains("no such schema", StringComparison.Ordinal));

        _registry.Add("json", "JSON", "{}");

        regen.WaitUntil(() =>
        {
            _cluster.Send(_topic, record);
            return regen.Results.Any(result => result.Whole("seen") > 0);
        });
    }

    [Fact]
    public void Reference_ThatIsSoftDeleted_IsRead_AndOneThatIsGoneHoldsNothingUp()
    {
        const string Job = """{"type":"record","name":"Job","fields":[{"name":"kind","type":"Kind"},{"name":"n","type":"int"}]}""";
        _registry.Add("Kind", "AVRO", """{"type":"enum","name":"Kind","symbols":["NEW"]}""");
        _registry.Deleted.Add("Kind");
        var (whole, broken) = (_registry.Add("a", "AVRO", Job, "Kind"), _registry.Add("b", "AVRO", Job, "Gone"));
        _cluster.Send(_topic, [new TestRecord(0, null, [.. broken, 0, 2]), new TestRecord(0, null, [.. whole, 0, 6])]);

        var run = Watch($"--schema-registry {_registry.Url} --value n").Succeeded();

        Assert.Equal(3, run.Results[^1].Number("sampleMean"));
        Assert.Contains("lacks version 1 of 'Gone'", run.Error);
    }

    [Theory]
    [InlineData("bearer.auth.token=issued")]
    [InlineData("bearer.auth.credentials.source=OAUTHBEARER bearer.auth.issuer.endpoint.url=URL/token bearer.auth.client.id=me "
        + "bearer.auth.client.secret=hunter2 bearer.auth.sub.claim.name=sub")]
    public void Registry_WithJavasSettingsForTokens_IsSignedInTo(string settings)
    {
        _cluster.Send(_topic, [Record(First, 4, 0)]);
        _registry.Authorization = "Bearer issued";
        var flags = string.Concat(settings.Replace("URL", _registry.Url).Split(' ').Select(setting => $" -X {setting}"));

        Assert.Equal(4, Watch($"--schema-registry {_registry.Url}{flags}").Succeeded().Results[^1].Number("sampleMean"));
    }

    [Theory]
    [InlineData(HttpStatusCode.ServiceUnavailable, false)]
    [InlineData(HttpStatusCode.NotFound, true)]
    public void Registry_ThatIsDown_PausesReading_AndNothingIsLost(HttpStatusCode failure, bool merged)
    {
        var listener = new Listener();
        TestRecord[] records = [.. Enumerable.Range(0, 2000).Select(i => Record(i < 1000 ? First : Second, i, i))];
        var options = _cluster.Options(_topic) with
        {
            FromBeginning = true,
            MergePartitions = merged,
            ClientSettings = [new("schema.registry.url", _registry.Url), new("max.poll.interval.ms", "6000")],
        };
        var format = RecordFormat.Of(ValueFormat.Text, new ReadOptions { Value = "wait_ms" });
        var monitor = new MonitorOptions { Refresh = Refresh.Every(TimeSpan.FromMilliseconds(100)) };
        using var run = new Background(stop => TopicMonitor.Run(options, format, listener.Run(monitor, stop)));
        _cluster.Send(_topic, records[..500]);
        Wait.Until(() => listener.Health.Observations.Value == 500);

        // Seven tries take longer than a member may go without polling.
        _registry.Failure = failure;
        _cluster.Send(_topic, records[500..]);
        Wait.Until(() => _registry.Refused >= 8);
        Assert.Equal(1000, listener.Health.Observations.Value);
        Assert.Contains($"Cannot get schema 2 from {_registry.Url}", listener.Health.Problem);
        _registry.Failure = null;

        Wait.Until(() => listener.Results.LastOrDefault()?.Estimate.Seen == 2000, () => string.Join('\n', listener.Messages));
        Assert.Equal((0, null), (listener.Health.Skipped.Value, listener.Health.Problem));
    }

    [Fact]
    public async Task Library_WithConfluentsDeserializer_WaitsOutARegistryThatIsDown()
    {
        _cluster.Send(_topic, [Record(First, 1, 0), Record(Second, 3, 1)]);
        _registry.Failure = HttpStatusCode.ServiceUnavailable;
        using var client = new CachedSchemaRegistryClient(new SchemaRegistryConfig { Url = _registry.Url, MaxRetries = 1 });
        var source = new KafkaSource<GenericRecord>(
            _cluster.Options(_topic) with { FromBeginning = true, StopAtEnd = true },
            new AvroDeserializer<GenericRecord>(client, new AvroDeserializerConfig { SubjectNameStrategy = SubjectNameStrategy.Topic })
                .AsSyncOverAsync(),
            job => new Observation((double)job["wait_ms"]));

        var reading = source.ConfidenceIntervals(stop: TestContext.Current.CancellationToken)
            .LastAsync(TestContext.Current.CancellationToken).AsTask();
        Wait.Until(() => _registry.Refused >= 3);
        _registry.Failure = null;

        var last = (await reading).Estimate;
        Assert.Equal((2, 0, 2), (last.Seen, last.Skipped, last.SampleMean));
    }

    [Fact]
    public void Tool_WithNoFramedRecord_LoadsNoneOfTheirPackages()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "This reads a process's mappings from /proc.");
        _cluster.Send(_topic, "q", "1");
        using var regen = RegenProcess.Start(
            ["watch", .. _cluster.Flags, "--topic", _topic, "--from-beginning", "--every", "1", "--schema-registry", _registry.Url]);
        regen.WaitUntil(() => regen.Lines.Length > 0);

        var mapped = File.ReadAllText($"/proc/{regen.Id}/maps");

        Assert.Contains("Confluent.Kafka.dll", mapped);
        Assert.DoesNotMatch("SchemaRegistry|Avro|protobuf|Newtonsoft", mapped);
    }

    public void Dispose()
    {
        _client.Dispose();
        _registry.Dispose();
        _cluster.Dispose();
    }

    private static RecordSchema Job(string fields) => (RecordSchema)Avro.Schema.Parse($$$"""
        {"type":"record","name":"Job","fields":[{{{fields}}},{"name":"route","type":"string"},
         {"name":"at","type":{"type":"long","logicalType":"timestamp-millis"}}]}
        """);

    private static string Route(int index) => index % 2 == 0 ? "/a" : "/b";

    private TestRecord Record(RecordSchema schema, double? wait, int index)
    {
        var job = new GenericRecord(schema);
        job.Add("wait_ms", wait);
        job.Add("route", Route(index));
        job.Add("at", Start.AddSeconds(index));
        if (schema.Contains("tries"))
        {
            job.Add("tries", index);
        }

        return new TestRecord(0, null, _avro.SerializeAsync(job, new(MessageComponentType.Value, _topic)).GetAwaiter().GetResult());
    }

    private Outcome Watch(string flags) =>
        InProcess.Run($"watch --kafka {_cluster.Brokers} --topic {_topic} --from-beginning --stop-at-end {flags}");
}
