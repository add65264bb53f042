using System.Reactive.Linq;
using System.Reactive.Subjects;

namespace Regen.Streaming.Tests.Operators;

public sealed class EventOperatorsTests
{
    [Fact]
    public void Alerts_GivesEachRuleOfEachSeriesAsItFiresAndClears()
    {
        static IntervalEstimate Result(string series, params string[] firing) =>
            new() { Series = series, Statistic = "mean", Alerts = firing };
        IntervalEstimate[] results =
        [
            Result("a"), Result("b", "idle"), Result("a", "mean>5"), Result("a", "mean>5"),
            Result("a", "stalled"), Result("b"), Result("b"),
        ];
        IObservable<AlertEvent> events = results.ToObservable().Alerts();

        string[] expected = ["b idle True", "a mean>5 True", "a stalled True", "a mean>5 False", "b idle False"];
        Assert.Equal(expected, events.ToEnumerable().Select(e => $"{e.Result.Series} {e.Rule} {e.IsFiring}"));
        Assert.Equal(expected.Length, events.ToEnumerable().Count());
    }

    [Fact]
    public void Changes_GivesEachOnceAlsoWhenSeveralComeInOneResultOrTheSeriesStartsAgain()
    {
        static IntervalEstimate Result(params long[] starts) => new()
        {
            Series = "wait",
            Statistic = "mean",
            Epochs = [.. starts.Select(from => new EpochEstimate { From = from, FoundAt = from > 1 ? from + 50 : null, Estimate = from })],
        };
        IntervalEstimate[] results =
            [Result(), Result(1, 900), Result(1, 900), Result(1, 900, 2000, 3000), Result(2000, 3000), Result(1, 400)];

        Assert.Equal(
            ["1 to 900 at value 900", "900 to 2,000 at value 2,000", "2,000 to 3,000 at value 3,000", "1 to 400 at value 400"],
            results.ToObservable().Changes().ToEnumerable().Select(change => change.ToString().Replace("wait mean changed from ", "")));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void AnIncident_GivesItsStartAndItsEndOnceEach(int seed)
    {
        IObservable<IntervalEstimate> results = Samples.Incident(seed).ToObservable()
            .ConfidenceIntervals(new MonitorOptions { Refresh = Refresh.EveryObservations(50), Alerts = [AlertRule.Parse("mean>50")] });

        LevelChange[] changes = [.. results.Changes().ToEnumerable()];
        AlertEvent[] alerts = [.. results.Alerts().ToEnumerable()];

        Assert.Collection(
            changes,
            rise => Assert.Equal((5001, 15, 315), (rise.After.From, rise.Before!.Estimate!.Value, rise.After.Estimate!.Value), Near),
            fall => Assert.Equal((7001, 315, 15), (fall.After.From, fall.Before!.Estimate!.Value, fall.After.Estimate!.Value), Near));
        Assert.Equal([true, false], alerts.Select(alert => alert.IsFiring));
        Assert.InRange(alerts[0].Result.Seen, 5001, 5400);
        Assert.InRange(alerts[1].Result.Seen, 7001, 7400);

        static bool Near((long From, double Before, double After) a, (long From, double Before, double After) b) =>
            Math.Abs(a.From - b.From) <= 2 && Math.Abs(a.Before - b.Before) < 15 && Math.Abs(a.After - b.After) < 15;
    }

    [Fact]
    public void Operators_KeepTheContract()
    {
        var failure = new IOException();
        using var source = new Subject<IntervalEstimate>();
        source.Changes().Subscribe().Dispose();

        Assert.False(source.HasObservers);
        Assert.Throws<ArgumentNullException>(() => EventOperators.Alerts(null!));
        Assert.Empty(Observable.Empty<IntervalEstimate>().Alerts().ToEnumerable());
        Assert.Same(failure, Assert.Throws<IOException>(() => Observable.Throw<IntervalEstimate>(failure).Changes().Wait()));
    }
}
