using System.Text.Json;
using Confluent.Kafka;
using Regen.Connectors;
using Regen.Streaming;

namespace Regen.Kafka.Tests;

public sealed class LagTests : IDisposable
{
    private readonly TestCluster _cluster = new(brokers: 2);
    private readonly Listener _listener = new();
    private readonly string _topic;
    private readonly string _group;

    public LagTests() => (_topic, _group) = (_cluster.CreateTopic("jobs", 2), _cluster.Name("workers"));

    [Fact]
    public void Lag_OfAConsumerThatHasStopped_KeepsRising_AndItsOffsetsAreUntouched()
    {
        Fill(0, records: 10, committed: 4);
        Fill(1, records: 5, committed: 5);
        using (Watch([_topic]))
        {
            AwaitTotal(sum: 6, partial: false);
            Fill(1, records: 100, committed: null);
            Wait.Until(() => Latest($"{_topic}/1")?.Estimate.SampleMean > 50);
        }

        Assert.Equal(
            (_topic, 0, 6), (Latest($"{_topic}/0").Topic, Latest($"{_topic}/0").Partition, Latest($"{_topic}/0").Estimate.SampleMean));
        Assert.Equal((4, 5), (_cluster.Committed(_group, _topic, 0), _cluster.Committed(_group, _topic, 1)));
    }

    [Fact]
    public void Lag_WithNoCommitInOnePartition_IsUnknownThere_AndTheTotalIsPartialUntilThereIsOne()
    {
        Fill(0, records: 10, committed: 3);
        Fill(1, records: 50, committed: null);
        using var run = Watch([_topic]);

        AwaitTotal(sum: 7, partial: true);
        Wait.Until(() => Latest($"{_topic}/1") is not null);
        Assert.Equal((0, null), (Latest($"{_topic}/1").Estimate.Seen, Latest($"{_topic}/1").Estimate.SampleMean));
        Assert.True(_listener.HasSaid($"unknown in {_topic} partition 1"));

        _cluster.Commit(_group, _topic, 1, 60);
        Wait.Until(() => _listener.HasSaid($"unknown in {_topic} partition 1: its commit is past the end"));
        Assert.Equal(0, Latest($"{_topic}/1").Estimate.Seen);

        _cluster.Commit(_group, _topic, 1, 50);
        AwaitTotal(sum: 7, partial: false);
        Assert.Equal(0, Latest($"{_topic}/1").Estimate.SampleMean);
    }

    [Fact]
    public void Lag_WhenCommitsExpire_EndsTheirSeries_AndTheTotalGoesOnUntilTheLast()
    {
        // The mock cluster never forgets a commit, so the polls are made up.
        var expired = 0;
        LagReading Reading(int partition, double lag) => partition >= 2 - Volatile.Read(ref expired)
            ? LagReading.Unknown(new(_topic, partition), LagGap.NoCommit)
            : new(new(_topic, partition), lag);
        using var polling = new Background(stop =>
        {
            var context = _listener.Run(
                new MonitorOptions { Refresh = Refresh.Every(TimeSpan.FromMilliseconds(100)), Alerts = [AlertRule.Parse("silent")] }, stop);
            using var run = new KafkaRun(new KafkaClients(_cluster.Options(_topic), context.Log), context);
            var series = new LagSeries(run, new LagOptions { LagOf = [_group] });
            run.Run(ended =>
            {
                for (; !ended.WaitHandle.WaitOne(10); run.Tick())
                {
                    series.Add([new GroupLag(_group, [Reading(0, 7), Reading(1, 5)])]);
                }
            });
        });
        AwaitTotal(sum: 12, partial: false);

        Interlocked.Increment(ref expired);
        Wait.Until(() => Latest($"{_topic}/1")?.Estimate.Status == Status.Idle);
        Assert.Equal(["silent"], Latest($"{_topic}/1").Estimate.Alerts);
        Wait.Until(() => Latest(LagSeries.Total) is { Partial: true, Estimate.Latest: 7 });

        Interlocked.Increment(ref expired);
        Wait.Until(() => Latest(LagSeries.Total).Estimate.Status == Status.Idle, patience: TimeSpan.FromSeconds(30));
    }

    [Fact]
    public void Lag_WithOneLeaderDown_GoesOnForTheOtherPartition_WhileTheTotalWaits()
    {
        var faults = _cluster.Faults;
        faults.SetCoordinator(_group, 1);
        faults.SetLeader(_topic, 0, 1);
        faults.SetLeader(_topic, 1, 2);
        Fill(0, records: 10, committed: 8);
        Fill(1, records: 2000, committed: 0);
        using var run = Watch([_topic]);
        AwaitTotal(sum: 2002, partial: false);

        faults.TakeDown(2);
        Wait.Until(() => _listener.Health.Problem is not null);
        AwaitTotal(sum: 2002, partial: true);
        var seen = Latest($"{_topic}/0").Estimate.Seen;
        Wait.Until(() => Latest($"{_topic}/0").Estimate.Seen > seen + 1);

        faults.BringUp(2);
        AwaitTotal(sum: 2002, partial: false);
        Assert.All(
            _listener.Results.Select(result => result.Estimate).Where(estimate => estimate is { Series: "total", Seen: > 0 }),
            total => Assert.Equal((2002, 2002, Latest("total").Estimate.Epoch), (total.Latest, total.SampleMean, total.Epoch)));
    }

    [Fact]
    public void Tool_LagOf_OutlivesAnOutageOfEveryBroker()
    {
        var faults = _cluster.Faults;
        Fill(0, records: 10, committed: 4);
        Fill(1, records: 10, committed: 10);
        using var regen = RegenProcess.Start(
            "watch", "--kafka", _cluster.Brokers, "--lag-of", _group, "--topic", _topic, "--poll", "100ms", "--every", "100ms", "--method",
            "normal",
            "-X", "reconnect.backoff.max.ms=500", "-X", "socket.timeout.ms=3000");
        JsonElement[] Totals() => [.. regen.Results.Where(result => result.Text("series") == "total")];
        regen.WaitUntil(() => Totals() is [.., var last] && !last.GetProperty("partial").GetBoolean());
        var skipped = Totals()[^1].Whole("skipped");

        faults.TakeDown();
        regen.WaitUntil(() => Totals()[^1].Whole("skipped") >= skipped + 3);
        faults.BringUp();

        regen.WaitUntil(() => !Totals()[^1].GetProperty("partial").GetBoolean());
        Assert.Equal(6, regen.Results.Last(result => result.Text("series") == $"{_topic}/0").Number("sampleMean"));
    }

    [Fact]
    public void Lag_AfterTheCoordinatorIsSaidToHaveMoved_IsReadAgain()
    {
        const short offsetFetch = 9;
        Fill(0, records: 10, committed: 4);
        Fill(1, records: 10, committed: 10);
        _cluster.Faults.FailNext(offsetFetch, ErrorCode.NotCoordinatorForGroup, ErrorCode.GroupLoadInProgress, ErrorCode.Local_Transport);

        using var run = Watch([_topic]);

        AwaitTotal(sum: 6, partial: false);
    }

    [Fact]
    public void Lag_WithNoTopicNamed_FollowsThoseThatTheGroupHasCommittedIn()
    {
        _cluster.CreateTopic("unrelated");
        using var run = Watch([]);
        Wait.Until(() => _listener.HasSaid("has committed in no topic") && Latest(LagSeries.Total) is not null);
        Assert.Equal((null, true), (Latest(LagSeries.Total).Estimate.SampleMean, Latest(LagSeries.Total).Partial));

        Fill(0, records: 9, committed: 0);
        Fill(1, records: 1, committed: 1);

        AwaitTotal(sum: 9, partial: false);
        Assert.Equal([null, _topic], _listener.Results.Select(result => result.Topic).Distinct());
    }

    [Fact]
    public void Tool_LagOf_AlertsAndWritesToTheOutputTopic()
    {
        Fill(0, records: 10, committed: 4);
        var output = _cluster.CreateTopic("out");
        using var regen = RegenProcess.Start(
            "watch", "--kafka", _cluster.Brokers, "--lag-of", _group, "--topic", _topic, "--poll", "20ms", "--every", "5", "--output-topic",
            output, "--alert", "collecting");
        regen.WaitUntil(() => regen.Lines.Length > 0);
        regen.Signal("TERM");

        Assert.Equal(0, regen.WaitForExit());
        var total = regen.Results.First(result => result.Text("series") == "total");
        Assert.Equal(
            (5, 6, true, 1),
            (total.Whole("seen"), total.Number("sampleMean"), total.GetProperty("partial")
                .GetBoolean(), total.GetProperty("alerts").GetArrayLength()));
        Assert.Equal(regen.Lines, _cluster.Read(output).Select(record => System.Text.Encoding.UTF8.GetString(record.Value)));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Lag_WithACheckpoint_CarriesOnAfterARestart(bool inAFile)
    {
        Fill(0, records: 10, committed: 4);
        using var folder = new TempFolder();
        using var file = inAFile ? new CheckpointFile(folder["state"]) : null;
        var topic = inAFile ? null : _cluster.CreateTopic("state", compacted: true);
        using (Watch([_topic], topic, file))
        {
            AwaitTotal(sum: 6, partial: true);
        }

        var before = Latest(LagSeries.Total).Estimate.Seen;
        _cluster.Commit(_group, _topic, 0, 10);
        using (Watch([_topic], topic, file))
        {
            Wait.Until(() => Latest(LagSeries.Total).Estimate.SampleMean < 6);
        }

        var after = Latest($"{_topic}/0").Estimate;
        Assert.Equal(6.0 * before, after.SampleMean.Value * after.Seen, 9);
        Assert.Equal(10, _cluster.Committed(_group, _topic));
    }

    [Fact]
    public void Tool_LagOf_SeveralGroups_LabelsEach_AndCanKeepTotalsOnly()
    {
        Fill(0, records: 10, committed: 4);
        Fill(1, records: 5, committed: 5);
        _cluster.Commit("other/one", _topic, 0, 9);
        string[] flags = ["watch", .. _cluster.Flags, "--lag-of", _group, "--lag-of", "other/one", "--poll", "50ms", "--every", "100ms"];
        static (string, string, double?)[] Present(RegenProcess regen) =>
        [
            .. regen.Results.Reverse().DistinctBy(result => result.Text("series"))
                .Select(result => (result.Text("series"), result.GetProperty("labels").Text("group"), result.Number("latest"))).Order(),
        ];

        using RegenProcess all = RegenProcess.Start(flags), totals = RegenProcess.Start([.. flags, "--lag-totals"]);

        (string, string, double?)[] expected = [("other/one/total", "other/one", 1), ($"{_group}/total", _group, 6)];
        totals.WaitUntil(() => Present(totals).SequenceEqual(expected));
        all.WaitUntil(() => Present(all).Length == 6 && Present(all).Contains(($"other/one/{_topic}/0", "other/one", 1)));
        Assert.Equal(_topic, all.Results.First(result => result.Text("series") == $"other/one/{_topic}/1").Text("topic"));
    }

    [Fact]
    public async Task Library_LagInSeconds_IsTheAgeOfTheNextRecord_AndTheTotalIsTheGreatest()
    {
        var now = new DateTimeOffset(DateTime.UtcNow.Date, TimeSpan.Zero);
        int[] ages = [900, 600, 300];
        _cluster.Send(_topic, ages.Select(age => new TestRecord(0, null, "job") { Time = now.AddSeconds(-age) }));
        _cluster.Send(_topic, [new TestRecord(1, null, "job") { Time = now.AddSeconds(-50) }]);
        _cluster.Commit(_group, _topic, 0, 1);
        _cluster.Commit(_group, _topic, 1, 0);
        var lag = new LagOptions { LagOf = [_group], LagIn = LagUnit.Seconds, LagTotals = true, Poll = TimeSpan.FromMilliseconds(50) };
        var source = new KafkaLagSource(_cluster.Options(_topic), lag) { Clock = new StoppedCalendar(now) };
        using var patience = new CancellationTokenSource(Wait.Patience);
        var totals = new List<double?>();

        await foreach (
            var total in source.ConfidenceIntervals(new MonitorOptions { Refresh = Refresh.EveryObservations(1) }, patience.Token))
        {
            Assert.Equal(("total", "s"), (total.Series, total.Unit));
            if (!totals.Contains(total.Latest))
            {
                totals.Add(total.Latest);
                if (totals.Count == 4)
                {
                    break;
                }

                _cluster.Commit(_group, _topic, totals.Count == 3 ? 1 : 0, totals.Count == 3 ? 1 : totals.Count + 1);
            }
        }

        Assert.Equal([600, 300, 50, 0], totals);
    }

    [Fact]
    public void Tool_LagOf_WithOtherOptionsThanItsCheckpoint_NamesTheWayToStartAfresh()
    {
        Fill(0, records: 10, committed: 4);
        var state = _cluster.CreateTopic("state", compacted: true);
        using (Watch([_topic], state))
        {
            AwaitTotal(sum: 6, partial: true);
        }

        string[] changed =
            ["watch", .. _cluster.Flags, "--lag-of", _group, "--topic", _topic, "--checkpoint-topic", state, "--lag-in", "seconds"];
        var refused = InProcess.Run(changed);
        Assert.Equal(1, refused.ExitCode);
        Assert.All(["lag-in", "--group"], part => Assert.Contains(part, refused.Error));

        using var regen = RegenProcess.Start([.. changed, "--group", "in-seconds", "--every", "1"]);
        regen.WaitUntil(() => regen.Lines.Length > 0);
        Assert.Equal(1, regen.Results[0].Whole("seen"));
    }

    public void Dispose() => _cluster.Dispose();

    private void Fill(int partition, int records, long? committed)
    {
        _cluster.Send(_topic, Enumerable.Repeat(new TestRecord(partition, null, "job"), records));
        if (committed is { } offset)
        {
            _cluster.Commit(_group, _topic, partition, offset);
        }
    }

    private Background Watch(string[] topics, string checkpointTopic = null, CheckpointFile file = null)
    {
        var options = new KafkaOptions { Brokers = _cluster.Brokers, Topics = topics, CheckpointTopic = checkpointTopic };
        var monitor = new MonitorOptions
        {
            Estimator = new() { Method = IntervalMethod.Normal },
            Refresh = Refresh.Every(TimeSpan.FromMilliseconds(100)),
        };
        return new Background(stop => LagMonitor.Run(
            options,
            new LagOptions { LagOf = [_group], Poll = TimeSpan.FromMilliseconds(50) },
            _listener.Run(monitor, stop) with { Checkpoints = file }));
    }

    private SeriesResult Latest(string series) => _listener.Results.LastOrDefault(result => result.Estimate.Series == series);

    private void AwaitTotal(double sum, bool partial) => Wait.Until(
        () => Latest(LagSeries.Total) is { } total && total.Partial == partial
            && Math.Abs((total.Estimate.SampleMean ?? double.NaN) - sum) < 0.1,
        () => $"{Latest(LagSeries.Total)}\n{string.Join('\n', _listener.Messages)}");

    /// <summary>Time passes for timers, but the date stands still.</summary>
    private sealed class StoppedCalendar(DateTimeOffset now) : TimeProvider
    {
        public override DateTimeOffset GetUtcNow() => now;
    }
}
