using System.Text;
using Microsoft.Extensions.Time.Testing;
using static Regen.Streaming.Tests.Samples;

namespace Regen.Streaming.Tests.Monitoring;

/// <summary>Each case runs in both ways that a source can drive: on the clock's timers, and by ticks of its own.</summary>
public sealed class DriverTests : ISource, IResultSink, ICheckpointStore
{
    private readonly FakeTimeProvider _clock = new();
    private readonly List<IntervalEstimate> _results = [];
    private readonly List<string> _warnings = [];
    private readonly List<(double Second, int Flushed)> _saves = [];
    private readonly RunHealth _health = new();
    private readonly TextPart _part = new();
    private SeriesSet _set = null!;
    private Action _whileSaving = () => { };
    private Action<IntervalEstimate> _whilePublishing = _ => { };
    private Action<Action> _afterResults = job => job();
    private int _flushed;
    private bool _isBackedUp;
    private bool _ticks;
    private bool _hasCaughtUp;
    private int _catchUps;
    private int _drains;
    private int _rows;

    bool ISource.IsBackedUp => _isBackedUp;

    long ISource.Progress => _rows + _set.Revision;

    bool ISource.ReadsBacklog => true;

    bool ISource.HasCaughtUp => _hasCaughtUp;

    [Theory]
    [InlineData(false, 0, 20)]
    [InlineData(true, 0, 20)]
    [InlineData(false, 4, 50)]
    [InlineData(true, 4, 50)]
    public void Checkpoints_WhileDataFlows_RestTenSecondsOrNineTimesTheirCost(bool ticks, double cost, double second)
    {
        using Driver driver = Create(ticks, Monitor(Refresh.AtEnd));
        _whileSaving = () => _clock.Advance(Seconds(_saves.Count == 1 ? cost : 0));

        Run(driver, seconds: 60, flowing: true);

        Assert.Equal([10, second], _saves.Take(2).Select(save => save.Second));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Checkpoints_NoNewData_AreNotWritten(bool ticks)
    {
        using Driver driver = Create(ticks, Monitor(Refresh.AtEnd));

        Run(driver, seconds: 30, flowing: false);
        Run(driver, seconds: 1, flowing: true);
        Run(driver, seconds: 60, flowing: false);

        Assert.Equal(31, Assert.Single(_saves).Second);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Checkpoints_FailForAWhile_AreCountedReportedAndTriedAgain(bool ticks)
    {
        using Driver driver = Create(ticks, Monitor(Refresh.AtEnd));
        _whileSaving = () => throw new IOException("The disk is full.");
        Run(driver, seconds: 1, flowing: true);
        Run(driver, seconds: 25, flowing: false);
        Assert.Equal((2, 0), (_health.CheckpointFailures.Value, _health.Checkpoints.Value));
        Assert.Contains("The disk is full.", _health.Problem);
        Assert.Contains("The disk is full.", Assert.Single(_warnings));

        _whileSaving = () => { };
        Run(driver, seconds: 30, flowing: false);

        Assert.Equal((2, 1, null), (_health.CheckpointFailures.Value, _health.Checkpoints.Value, _health.Problem));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Checkpoints_FollowTheResultsThatTheyCover(bool ticks)
    {
        using Driver driver = Create(ticks, Monitor(Refresh.EveryObservations(1)));

        Run(driver, seconds: 12, flowing: true);
        driver.Complete();

        Assert.Equal([10, 12], _saves.Select(save => save.Flushed));
    }

    [Fact]
    public void Checkpoints_OneNeverArrives_IsReportedAndNoOtherIsQueued()
    {
        var queued = new List<Action>();
        _afterResults = queued.Add;
        using Driver driver = Create(ticks: true, Monitor(Refresh.AtEnd));
        Run(driver, seconds: 60, flowing: true);
        Assert.Null(_health.Problem);
        Run(driver, seconds: 15, flowing: true);
        Assert.Contains("over a minute", _health.Problem);

        Assert.Single(queued)();
        Run(driver, seconds: 5, flowing: true);

        Assert.Null(_health.Problem);
    }

    [Fact]
    public void Complete_OutputFails_StillSaves()
    {
        using Driver driver = Create(ticks: false, Monitor(Refresh.AtEnd));
        _whilePublishing = _ => throw new IOException();
        Run(driver, seconds: 1, flowing: true);

        Assert.Throws<IOException>(() => driver.Complete());

        Assert.Single(_saves);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Refresh_WhileTheSourceIsBackedUp_IsPutOffAndNothingGoesIdle(bool ticks)
    {
        using Driver driver = Create(ticks, Monitor(Refresh.Parse("5s")) with { IdleAfter = Seconds(20) });
        _isBackedUp = true;
        Run(driver, seconds: 1, flowing: true);
        Run(driver, seconds: 60, flowing: false);
        Assert.Empty(_results);
        Assert.Contains("Results are not being taken", _health.Problem);

        _isBackedUp = false;
        Run(driver, seconds: 1, flowing: true);
        Run(driver, seconds: 5, flowing: false);

        Assert.Equal((2, Status.Collecting, null), (Assert.Single(_results).Seen, _results[0].Status, _health.Problem));
    }

    [Fact]
    public void Sweep_WhileItPublishes_NoCountedResultCanOvertakeIt()
    {
        using Driver driver = Create(ticks: false, Monitor(Refresh.EveryObservations(2)) with { IdleAfter = Seconds(5) });
        _whilePublishing = _ => Assert.True(driver.Gate.IsHeldByCurrentThread);

        Run(driver, seconds: 1, flowing: true);
        Run(driver, seconds: 10, flowing: false);

        Assert.Equal(Status.Idle, Assert.Single(_results).Status);
    }

    [Fact]
    public void Sweep_WhenResultsGoByTheDatasTime_NoneCanOvertakeIt()
    {
        using Driver driver = Create(ticks: true, Monitor(Refresh.Parse("1m")) with { IdleAfter = Seconds(5) });
        driver.RefreshByDataTime();
        _whilePublishing = _ => Assert.True(driver.Gate.IsHeldByCurrentThread);

        Run(driver, seconds: 1, flowing: true);
        Run(driver, seconds: 10, flowing: false);

        Assert.Equal(Status.Idle, Assert.Single(_results).Status);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Checkpoints_WhileResultsAreBackedUp_AreSavedWithoutTakingInMore(bool ticks)
    {
        using Driver driver = Create(ticks, Monitor(Refresh.EveryObservations(1)));
        Run(driver, seconds: 1, flowing: true);
        _isBackedUp = true;

        Run(driver, seconds: 60, flowing: false);

        Assert.Equal((0, 1), (_drains, _saves.Count));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Checkpoints_ASeriesGoesIdleAndThenExpires_EachIsSaved(bool ticks)
    {
        using Driver driver = Create(ticks, Monitor(Refresh.AtEnd) with { IdleAfter = Seconds(30), ExpireAfter = Seconds(90) });

        Run(driver, seconds: 1, flowing: true);
        Run(driver, seconds: 200, flowing: false);

        Assert.Collection(
            _saves.Select(save => save.Second),
            second => Assert.Equal(10, second), second => Assert.InRange(second, 30, 37), second => Assert.InRange(second, 90, 97));
    }

    [Fact]
    public void Checkpoints_ARuleIsCheckedAfterItsDataWereSaved_TheNewStateIsSaved()
    {
        using Driver driver = Create(ticks: true, Monitor(Refresh.Parse("1m")) with { Alerts = [AlertRule.Parse("mean>-1")] });

        Run(driver, seconds: 1, flowing: true);
        Run(driver, seconds: 200, flowing: false);

        Assert.Equal([(10, 0), (60, 1)], _saves);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void CaughtUp_TheBacklogEndsOrTheInputIsStuck_TheSinkIsToldOnce(bool isStuck)
    {
        using Driver driver = Create(ticks: false, Monitor(Refresh.AtEnd));
        Run(driver, seconds: 5, flowing: true);
        Assert.Equal(0, _catchUps);

        _hasCaughtUp = !isStuck;
        _health.Report(RunPart.Input, isStuck ? "The server is down." : null);
        Run(driver, seconds: 5, flowing: true);
        Assert.Equal(1, _catchUps);

        driver.Run(_ => { });
        Assert.Equal(1, _catchUps);
    }

    [Fact]
    public void Run_TimedWorkFails_StopsTheReadingAndThrows()
    {
        using Driver driver = Create(ticks: false, Monitor(Refresh.Parse("1s")));
        _whilePublishing = _ => throw new InvalidOperationException("The sink broke.");

        var error = Assert.Throws<InvalidOperationException>(() => driver.Run(stop =>
        {
            Run(driver, seconds: 2, flowing: true);
            Assert.True(stop.IsCancellationRequested);
        }));

        Assert.Equal(("The sink broke.", 0), (error.Message, _saves.Count));
    }

    [Fact]
    public void Checkpoints_ASinkHasSomethingNewToKeep_ItIsSavedWithinASecondAndRestored()
    {
        using Driver driver = Create(ticks: false, Monitor(Refresh.AtEnd));
        Run(driver, seconds: 12, flowing: true);

        _part.Text = "a page that is not delivered yet";
        Run(driver, seconds: 5, flowing: true);

        Assert.Equal([10, 13], _saves.Select(save => save.Second));
        var restored = new TextPart();
        new SeriesSet(_set.Options, _clock, _ => { }) { Parts = [restored] }.Restore(_set.Save([]));
        Assert.Equal(_part.Text, restored.Text);
    }

    [Fact]
    public void Sides_WithACountedRefresh_TheResultsDoNotDependOnWhenSweepsCome()
    {
        string[] Results(int secondsBetweenValues)
        {
            _results.Clear();
            using Driver driver = Create(ticks: true, Monitor(Refresh.EveryObservations(20)) with { By = new("version", "v1") });
            foreach ((int i, double wait) in Waits(200).Index())
            {
                string version = i % 2 == 0 || i < 50 ? "v1" : i < 120 || i % 4 == 1 ? "v2" : "v3";
                _set.Ingest.Add(_set.Ingest.Find($"version={version}")!, wait);
                _clock.Advance(Seconds(secondsBetweenValues));
                driver.Tick();
            }

            driver.Complete();
            return [.. _results.Select(result => $"{result.Numbers()} {result.Comparison}")];
        }

        Assert.Equal(Results(secondsBetweenValues: 0), Results(secondsBetweenValues: 3));
    }

    void ISource.Drain() => _drains++;

    void IResultSink.CaughtUp() => _catchUps++;

    SetSnapshot ISource.Checkpoint() => _set.Snapshot([]);

    void IResultSink.Publish(SeriesResult result)
    {
        _whilePublishing(result.Estimate);
        _results.Add(result.Estimate);
    }

    void IResultSink.AfterResults(Action job)
    {
        _flushed = _results.Count;
        _afterResults(job);
    }

    byte[]? ICheckpointStore.Load() => null;

    void ICheckpointStore.Save(ReadOnlySpan<byte> checkpoint)
    {
        _saves.Add(((_clock.GetUtcNow() - _clock.Start).TotalSeconds, _flushed));
        _whileSaving();
    }

    private Driver Create(bool ticks, MonitorOptions options)
    {
        var log = new RunLog(_ => { }, _warnings.Add, _clock);
        var run = new RunContext(options, this, log, _clock) { Checkpoints = this, Health = _health, ChecksHealth = true, Parts = [_part] };
        var driver = new Driver(run, this);
        (_set, _ticks) = (driver.Open(), ticks);
        _set.Parts = run.Parts;
        if (!ticks)
        {
            driver.Start();
        }

        return driver;
    }

    private void Run(Driver driver, int seconds, bool flowing)
    {
        for (int i = 0; i < seconds; i++)
        {
            if (flowing)
            {
                _set.Get("a")!.Add(i % 2);
                _rows++;
            }

            _clock.Advance(Seconds(1));
            if (_ticks)
            {
                driver.Tick();
            }
        }
    }

    private sealed class TextPart : ICheckpointPart
    {
        public string Text { get; set; } = "";

        public string Name => "text";

        public long Revision => Text.Length;

        public byte[] Save(Predicate<SeriesIdentity> isOfCheckpoint) => Encoding.UTF8.GetBytes(Text);

        public void Restore(byte[] saved) => Text = Encoding.UTF8.GetString(saved);
    }
}
