using System.Globalization;
using System.Text;
using System.Text.Json;
using Regen.Models;

namespace Regen.Kafka.Tests;

/// <summary>The forms of record that the tool reads, and what it does with the rest.</summary>
public sealed class RecordTests : IDisposable
{
    private static readonly DateTimeOffset Start = new(DateTime.UtcNow.Date.AddDays(-1), TimeSpan.Zero);

    private readonly TestCluster _cluster = new();
    private readonly string _topic;

    public RecordTests() => _topic = _cluster.CreateTopic("in", 2);

    [Fact]
    public void Json_WithEveryFlagOfAFile_GivesWhatAnalyzeGives()
    {
        const string flags =
            "--value job.wait --key host --time at --cut-on depth --atom 0 --where kind=done --where kind=failed --window 20m --every 500 "
            + "--stat mean,p90 --alert mean>0.1";
        var lines = Model.MM1(0.7).Values(3000, seed: 3).Select((wait, i) => JsonSerializer.Serialize(new
        {
            at = Start.AddSeconds(i),
            host = i % 2 == 0 ? "a" : "b",
            kind = i % 7 == 0 ? "queued" : i % 7 == 1 ? "failed" : "done",
            depth = (int)wait,
            job = new { wait = i % 100 == 1 ? null : (double?)wait },
        })).ToArray();
        _cluster.Send(_topic, "unused", lines);

        var file = InProcess.Run($"analyze --format json {flags}", string.Join('\n', lines)).Results;
        var kafka = Watch(flags).Succeeded().Results;

        Assert.Contains(file, result => result.GetProperty("alerts").GetArrayLength() > 0);
        Assert.Equal(file.Select(WithTime).Order(StringComparer.Ordinal), kafka.Select(WithTime).Order(StringComparer.Ordinal));

        static string WithTime(JsonElement result) => Results.Numbers(result) + result.Text("time");
    }

    [Fact]
    public void Time_IsTheRecordsByDefault()
    {
        (int Second, string Value)[] steps = [(0, "0"), (99, "100"), (100, "0")];
        _cluster.Send(_topic, steps.Select(step => new TestRecord(0, "q", step.Value) { Time = Start.AddSeconds(step.Second) }));

        var result = Watch("--weight time").Succeeded().Results[^1];

        Assert.Equal(1, result.Number("sampleMean").Value, 12);
        Assert.Equal(Start.AddSeconds(100), result.GetProperty("time").GetDateTimeOffset());
    }

    [Theory]
    [InlineData("double", "4004000000000000", 2.5)]
    [InlineData("long", "0000000000000102", 258)]
    [InlineData("long", "fffffffffffffffd", -3)]
    public void JavaNumbers_AreReadBigEndian(string format, string hex, double value)
    {
        _cluster.Send(_topic, [new TestRecord(0, [0, 0, 0, 7], Convert.FromHexString(hex))]);

        var result = Watch($"--value-format {format}").Succeeded().Results[^1];

        Assert.Equal(("0x00000007", value), (result.Text("series"), result.Number("sampleMean")));
    }

    [Fact]
    public void BadRecords_AreCountedAndPlacedAtALimitedRate_AndThePartitionGoesOn()
    {
        _cluster.Send(_topic, "q", ["1", null, "NaN", new string('9', 300), .. Enumerable.Repeat("oops\u001b[2J", 1000), "3"]);

        var run = Watch("--max-line-bytes 200").Succeeded();

        Assert.Equal((2, 1002, 2), (run.Results[^1].Whole("seen"), run.Results[^1].Whole("skipped"), run.Results[^1].Number("sampleMean")));
        Assert.Contains($"{_topic} partition 0, offset 1: it is a tombstone", run.Error);
        Assert.Contains("offset 3: the record has 301 bytes, and the limit is 200", run.Error);
        Assert.Contains("offset 4: 'oops", run.Error);
        Assert.Contains("missing 1; unreadable 1,001; tombstones 1.", run.Error);
        Assert.DoesNotContain('\u001b', run.Error);
        Assert.InRange(run.Error.Split('\n').Length, 1, 15);
    }

    [Theory]
    [InlineData("")]
    [InlineData("--merge-partitions")]
    public void Records_ThatWouldEndAFileRun_AreSkippedCountedAndReported(string more)
    {
        _cluster.Send(
            _topic,
            "id",
            """{"k":"q","n":1}""",
            $$"""{"k":"{{new string('k', 1100)}}","n":1}""",
            $$"""{"k":"q","n":1,"unread":{{new string('[', 100) + new string(']', 100)}}}""",
            """{"k":"q","n":"120ms"}""",
            "\0\0\0\0\0\0",
            """{"k":"q","n":3,"new":1}""");

        var run = Watch($"--key k --value n {more}").Succeeded();

        Assert.Equal((2, 2), (Assert.Single(run.Results).Whole("seen"), run.Results[0].Number("sampleMean")));
        Assert.All(
            ["offset 1: the key has "
                + "1,100 bytes", "offset 2: the JSON is nested", "offset 3: it has the unit s", "offset 4: it is binary", "unreadable 4"],
            part => Assert.Contains(part, run.Error));
    }

    [Theory]
    [InlineData("""{"created":"2025-03-04T10:00:00Z"}""", "--value @timestamp --minus created", 1.5)]
    [InlineData("""{"created":1741082400000}""", "--value @timestamp --minus created", 1.5)]
    [InlineData("1741082400", "--value @timestamp --minus value", 1.5)]
    [InlineData("""{"created":1741082400,"@timestamp":"2025-03-04T10:00:07Z"}""", "--value @timestamp --minus created", 7)]
    [InlineData("""{"total_ms":900,"wait_s":0.25}""", "--value total_ms --minus wait_s", 650)]
    [InlineData("4", "--time @timestamp", 4)]
    public void Timestamp_AndMinus_GiveDifferences(string record, string flags, double value)
    {
        var time = new DateTimeOffset(2025, 3, 4, 10, 0, 1, 500, TimeSpan.Zero);
        _cluster.Send(_topic, [new TestRecord(0, "q", record) { Time = time }]);

        Assert.Equal(value, Watch(flags).Succeeded().Results[^1].Number("sampleMean"));
    }

    [Fact]
    public void Pattern_ReadsTheLinesThatMatch()
    {
        _cluster.Send(_topic, "id", "GET /a took 250ms", "starting up", "GET /a took 750ms");

        var run = Watch(@"--pattern (?<route>/\w+)\stook\s(?<took>\w+) --key route --value took").Succeeded();

        Assert.Equal(
            ("/a", 0.5, "s"), (run.Results[^1].Text("series"), run.Results[^1].Number("sampleMean"), run.Results[^1].Text("unit")));
        Assert.Contains("offset 1: it does not match --pattern", run.Error);
        Assert.Contains("Its groups are route, took", Watch(@"--pattern (?<route>/\w+)(?<took>\d+)").Error);
    }

    [Fact]
    public void Lists_GiveARowForEachItem_AndAStrictRunCountsAllOfARecordOrNone()
    {
        _cluster.Send(
            _topic, "id", """{"r":[{"k":"a","t":[1,3]},{"k":"b","t":[7]}]}""", """{"r":[]}""", """{"r":[{"k":"a","t":[5,"oops",11]}]}""");

        (string, long, double?)[] Read(string more) =>
            [.. Watch($"--value r[].t[] --key r[].k {more}").Results.Select(
                result => (result.Text("series"), result.Whole("seen"), result.Number("sampleMean")))];

        Assert.Equal([("a", 4, 5), ("b", 1, 7)], Read(""));
        Assert.Equal([("a", 2, 2), ("b", 1, 7)], Read("--strict"));
    }

    [Fact]
    public void Missing_NoKey_AndSeveralKeys_WorkAsTheySay()
    {
        _cluster.Send(_topic, new string('x', 2000), "4", "-1.0");
        _cluster.Send(_topic, [new TestRecord(1, "q", """{"a":"x","b":2,"value":true}""")]);

        var bare = Watch("--missing -1 --no-key").Results.Single(result => result.Whole("partition") == 0);
        var keyed = Watch("--key a --key b").Results.Single();

        Assert.Equal(("value", 4, 1), (bare.Text("series"), bare.Number("sampleMean"), bare.Whole("skipped")));
        Assert.Equal(("a=x,b=2", "2", 1), (keyed.Text("series"), keyed.GetProperty("labels").Text("b"), keyed.Number("sampleMean")));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(20_000)]
    public void Strict_StopsAtTheFirstUnreadableRecord_AndCommitsUpToIt(int before)
    {
        _cluster.Send(_topic, "q", [.. Enumerable.Repeat("1", before), null, "oops", .. Enumerable.Repeat("3", before)]);

        var run = Watch($"--strict --group {_cluster.Name("group")}");

        Assert.Equal((1, before), (run.ExitCode, run.Results[^1].Whole("seen")));
        Assert.Contains($"Cannot read {_topic} partition 0, offset {before + 1}", run.Error);
        Assert.Equal(before + 1, _cluster.Committed(_cluster.Name("group"), _topic));
    }

    [Fact]
    public void Records_OfVeryDifferentSizes_AreEachReadWhole()
    {
        var random = new Random(1);
        int[] values = [.. Enumerable.Range(0, 3000)];
        _cluster.Send(
            _topic,
            "q",
            [.. values.Select(
                value => $$"""{"pad":"{{new string('x', value % 500 == 7 ? 600_000 : random.Next(200))}}","value":{{value}}}""")]);

        var result = Watch().Succeeded().Results[^1];

        Assert.Equal((3000, 0), (result.Whole("seen"), result.Whole("skipped")));
        Assert.Equal(values.Average(), result.Number("sampleMean").Value, 9);
    }

    [Fact]
    public void Units_AreScaledToOne_AndOneThatDoesNotFitIsSkipped()
    {
        _cluster.Send(_topic, "time", "0", "950 ms", "1.3 s", "4 MB", "7");
        _cluster.Send(_topic, "plain", "7", "2 s");

        var results = Watch().Succeeded().Results.DistinctBy(result => result.Text("series")).ToArray();

        Assert.Equal(
            [("s", 0.75, 2), (null, 7, 1)],
            results.Select(result => (result.Text("unit"), Math.Round(result.Number("sampleMean").Value, 12), result.Whole("skipped"))));
    }

    [Fact]
    public void Units_InAFieldWhoseNameHasOne_AreScaledToThat()
    {
        _cluster.Send(_topic, "q", """{"wait_ms":100}""", """{"wait_ms":"1.5 s"}""", """{"wait_ms":200}""");

        var result = Watch().Succeeded().Results[^1];

        Assert.Equal(("ms", 600), (result.Text("unit"), result.Number("sampleMean")));
    }

    [Fact]
    public void Key_InTwoPartitions_IsTwoSeriesAndOneWarning()
    {
        _cluster.Send(
            _topic, Enumerable.Range(0, 20).Select(i => new TestRecord(i % 2, "q", (i % 2).ToString(CultureInfo.InvariantCulture))));

        var run = Watch().Succeeded();

        Assert.Equal([(0, 0), (1, 1)], run.Results.Select(result => (result.Whole("partition"), result.Number("sampleMean"))).Order());
        Assert.Single(run.Error.Split('\n'), line => line.Contains("The key 'q' is in partitions", StringComparison.Ordinal));
    }

    [Fact]
    public void Keys_PastTheCap_AreRefusedAndTheRestCarryOn()
    {
        _cluster.Send(_topic, "abcab".Select(key => new TestRecord(0, key.ToString(), "1")));

        var run = Watch("--max-series 2").Succeeded();

        Assert.Equal([("a", 2), ("b", 2)], run.Results.Select(result => (result.Text("series"), result.Whole("seen"))));
        Assert.Contains("limit of 2 series", run.Error);
    }

    [Fact]
    public void TwoTopics_KeepTheirSeriesApart_AndTheOutputTopicHasWhatWasPrinted()
    {
        var (other, output) = (_cluster.CreateTopic("other"), _cluster.CreateTopic("out"));
        _cluster.Send(_topic, "q", "1");
        _cluster.Send(other, "q", "5");

        var run = Watch($"--topic {other} --output-topic {output}").Succeeded();

        Assert.Equal(
            [(_topic, 1), (other, 5)],
            run.Results.Select(result => (result.Text("topic"), result.Number("sampleMean"))).OrderBy(each => each.Item2));
        Assert.Equal(
            run.Lines.Select(line => ("q", line)),
            _cluster.Read(output).Select(record => (Encoding.UTF8.GetString(record.Key), Encoding.UTF8.GetString(record.Value))));
    }

    [Fact]
    public void NewerGroupProtocol_Works()
    {
        _ = _cluster.Faults;
        _cluster.Send(_topic, "q", "1", "3");

        Assert.Equal(2, Watch("-X group.protocol=consumer").Succeeded().Results[^1].Number("sampleMean"));
    }

    public void Dispose() => _cluster.Dispose();

    private Outcome Watch(string flags = "") => InProcess.Run(
        $"watch --kafka {_cluster.Brokers} --topic {_topic} --from-beginning --stop-at-end {flags} "
        + $"{(flags.Contains("--every", StringComparison.Ordinal) ? "" : "--every 1h")}");
}
