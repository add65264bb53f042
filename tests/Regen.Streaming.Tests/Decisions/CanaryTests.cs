using Microsoft.Extensions.Time.Testing;
using Regen.Models;

namespace Regen.Streaming.Tests.Decisions;

public sealed class CanaryTests
{
    private static readonly MonitorOptions Live = new() { By = new("version", "v1"), Refresh = Refresh.EveryObservations(1000) };

    [Theory]
    [InlineData(1.0, ComparisonVerdict.NoWorse)]
    [InlineData(1.15, ComparisonVerdict.Worse)]
    [InlineData(0.85, ComparisonVerdict.Better)]
    public void InterleavedSides_UnderASharedSwing_ArePaired(double factor, ComparisonVerdict verdict)
    {
        Comparison last = new Run(Live with { Refresh = Refresh.AtEnd, Estimator = new() { Scope = Scope.All } })
            .Add(Requests(40_000, factor)).End();

        Assert.Equal((ComparisonBasis.Paired, verdict), (last.Basis, last.Verdict));
        Assert.InRange(factor - 1, last.Lower.Value, last.Upper.Value);
        Assert.Equal(last.Change.Value, (last.Candidate.Estimate.Value / last.Baseline.Estimate.Value) - 1, 9);
    }

    [Fact]
    public void AShare_ThatASwingTakesToZeroAndBack_StillHasAChange()
    {
        MonitorOptions options =
            Live with { Refresh = Refresh.AtEnd, Estimator = new() { Statistics = [Statistic.Above(150)], Scope = Scope.All } };

        Assert.All(
            Enumerable.Range(1, 10), seed => Assert.InRange(new Run(options).Add(Requests(15_000, 1, seed)).End().Change.Value, -0.5, 0.5));
    }

    [Fact]
    public void PairedIntervals_CoverAsOftenAsPromised()
    {
        const int Trials = 300;
        MonitorOptions options = Live with { Refresh = Refresh.AtEnd, Estimator = new() { Scope = Scope.All, Cut = Cut.Between(90, 110) } };
        int held = Enumerable.Range(1, Trials).Count(
            seed => new Run(options).Add(Requests(10_000, 1.1, seed)).End() is { Lower: <= 0.1, Upper: >= 0.1 });

        Assert.InRange(
            held / (double)Trials, 0.955 - (3 * Math.Sqrt(0.955 * 0.045 / Trials)), 0.955 + (3 * Math.Sqrt(0.955 * 0.045 / Trials)));
    }

    [Theory]
    [InlineData("v1", "baseline")]
    [InlineData("v2", "candidate")]
    public void ASideThatGoesQuiet_IsNeverAcceptable(string quiet, string called)
    {
        var run = new Run(Live).Add(Requests(40_000, 0.7));
        Assert.Equal(ComparisonVerdict.Better, run.Latest.Single().Verdict);

        Comparison last = run.Add(Requests(3000, 0.7, seed: 2).Where(request => request.Side != quiet)).End();

        Assert.Equal(ComparisonVerdict.Unsure, last.Verdict);
        Assert.Contains($"The {called} has gone quiet", last.Explanation);
    }

    [Fact]
    public void AnOutageThatIsOver_CountsAgainstAllTheData_ButNotAgainstALiveCanary()
    {
        var requests = Requests(40_000, 0.7).Where((request, row) => request.Side == "v1" || row is < 10_000 or > 20_000);
        Comparison whole = new Run(Live with { Refresh = Refresh.AtEnd }).Add(requests).End();

        Assert.Equal((ComparisonVerdict.Unsure, ComparisonVerdict.Better), (whole.Verdict, new Run(Live).Add(requests).End().Verdict));
        Assert.Contains("went quiet for a time", whole.Explanation);
    }

    [Fact]
    public void ACandidateWithOnlyMissingValues_IsQuiet()
    {
        var run = new Run(Live).Add(Requests(40_000, 0.7));
        run.Add(Requests(3000, 0.7).Select(request => request.Side == "v2" ? ("v2", double.NaN) : request));

        Assert.Equal(ComparisonVerdict.Unsure, run.End().Verdict);
    }

    [Fact]
    public void ACandidateThatOnlyTrickles_IsAtNoLookAcceptable()
    {
        var run = new Run(Live).Add(Requests(40_000, 0.7)).Add(Requests(1000, 0.7, share: 0));

        // Each look falls just after one of its values.
        Assert.All(Enumerable.Range(1, 20), seed =>
            Assert.Equal(ComparisonVerdict.Unsure, run.Add(Requests(400, 0.7, seed, share: 0)).Add([("v2", 70)]).End().Verdict));
        Assert.Equal(ComparisonVerdict.Better, run.Add(Requests(2000, 0.7, seed: 21)).End().Verdict);
    }

    [Theory]
    [InlineData(3, ComparisonVerdict.Unsure)]
    [InlineData(100, ComparisonVerdict.Better)]
    public void ACandidateThatLacksManyOfItsValues_IsNotAcceptable(int oneIn, ComparisonVerdict verdict)
    {
        var requests =
            Requests(40_000, 0.7).Select((request, row) => request.Side == "v2" && row % oneIn == 0 ? ("v2", double.NaN) : request);

        Assert.Equal(verdict, new Run(Live).Add(requests).End().Verdict);
    }

    [Theory]
    [InlineData(Scope.All)]
    [InlineData(Scope.Current)]
    public void ACandidateThatGoesFlatAtZero_IsNotAcceptable(Scope scope)
    {
        var run = new Run(Live with { Estimator = new() { Scope = scope } }).Add(Requests(40_000, 0.7, swing: 0));

        Assert.Equal(ComparisonVerdict.Unsure, run.Add(Requests(10_000, 0, seed: 2, swing: 0)).End().Verdict);
    }

    [Theory]
    [InlineData(Scope.All, 0.5, ComparisonVerdict.Unsure)]
    [InlineData(Scope.Current, 0.5, ComparisonVerdict.Worse)]
    [InlineData(Scope.Current, 0, ComparisonVerdict.Worse)]
    public void ACandidateThatDegradesLate_IsNotAcceptable_ThoughItsOverallValueIs(Scope scope, double swing, ComparisonVerdict verdict)
    {
        var run = new Run(Live with { Estimator = new() { Scope = scope } }).Add(Requests(100_000, 0.7, swing: swing));

        Assert.False(run.Add(Requests(2000, 1.5, seed: 2, swing)).End().IsAcceptable);
        Assert.Equal(verdict, run.Add(Requests(18_000, 1.5, seed: 3, swing)).End().Verdict);
    }

    [Theory]
    [InlineData(1.15, 1.5, ComparisonVerdict.Better)]
    [InlineData(1, 0.6, ComparisonVerdict.Worse)]
    public void ASharedStep_ThatTheBaselineFindsFirst_IsNoDifference(double factor, double step, ComparisonVerdict wrong)
    {
        var run = new Run(Live with { Estimator = new() { Statistics = [Statistic.Percentile(95)], Window = Window.OfCount(2000) } });
        run.Add(Requests(100_000, factor, swing: 0, share: 0.02));

        Assert.All(Enumerable.Range(2, 20), seed => Assert.NotEqual(
            wrong, run.Add(Requests(1000, factor, seed, swing: 0, share: 0.02).Select(one => (one.Side, step * one.Value))).End().Verdict));
    }

    [Fact]
    public void ACandidateOfSeveralRuns_ThatGoesQuiet_IsNotAcceptable_AlsoAfterARestart()
    {
        MonitorOptions options = Live with { Run = "pod" };
        Run first = new Run(options).Add(Requests(40_000, 0.7)), resumed = new(options);
        Assert.Equal((ComparisonBasis.Runs, ComparisonVerdict.Better), (first.End().Basis, first.End().Verdict));

        resumed.Set.Restore(first.Set.Save([]));

        Assert.Contains("The candidate has gone quiet", resumed.Add(Requests(1000, 0.7, share: 0)).End().Explanation);
        Assert.Equal(ComparisonVerdict.Unsure, resumed.End().Verdict);
    }

    [Fact]
    public void ABurstOfTheCandidatesValues_CountsInFull_EvenAtTheEnd()
    {
        MonitorOptions options = Live with { Refresh = Refresh.AtEnd, Estimator = new() { Scope = Scope.All } };
        Comparison last = new Run(options).Add(Requests(40_000, 0.8)).Add(Enumerable.Repeat(("v2", 30_000.0), 12)).End();

        Assert.False(last.IsAcceptable, last.ToString());
    }

    [Fact]
    public void SilenceOfBothSides_EndsAnAcceptableVerdict_AndExpiryLeavesNone()
    {
        var run = new Run(Live with { IdleAfter = TimeSpan.FromMinutes(1), ExpireAfter = TimeSpan.FromHours(1) }).Add(
            Requests(40_000, 0.7));
        run.Set.Sweep();
        run.Clock.Advance(TimeSpan.FromMinutes(2));
        run.Set.Sweep();
        Assert.Equal((ComparisonVerdict.Unsure, Status.Idle), (run.Latest.Single().Verdict, run.Latest.Single().Status));

        run.Clock.Advance(TimeSpan.FromHours(2));
        run.Set.Sweep();
        Assert.Empty(run.Results.InOrder());
    }

    [Fact]
    public void SilenceOfBothSides_EndsAnAcceptableVerdict_UnlessIdlenessIsTurnedOff()
    {
        ComparisonVerdict AfterTenMinutes(MonitorOptions options)
        {
            var run = new Run(options).Add(Requests(20_000, 0.7));
            run.Set.Sweep();
            run.Clock.Advance(TimeSpan.FromMinutes(10));
            run.Set.Sweep();
            return run.Latest.Single().Verdict;
        }

        Assert.Equal(ComparisonVerdict.Unsure, AfterTenMinutes(Live));
        Assert.Equal(ComparisonVerdict.Better, AfterTenMinutes(Live with { IdleAfter = null }));
    }

    [Fact]
    public void MissingValuesOnBothSides_EndAnAcceptableVerdict()
    {
        Comparison last = new Run(Live).Add(Requests(40_000, 0.7)).Add(Requests(1000, 0.7).Select(one => (one.Side, double.NaN))).End();

        Assert.Equal(ComparisonVerdict.Unsure, last.Verdict);
        Assert.Contains("values are missing", last.Explanation);
    }

    [Fact]
    public void SidesThatFollowOneAnother_AreComparedByBlocks()
    {
        var steady = Requests(20_000, 1.2, swing: 0, share: 0.5);
        Comparison last = new Run(Live with { Refresh = Refresh.AtEnd }).Add(steady.OrderByDescending(request => request.Side)).End();

        Assert.Equal((ComparisonBasis.Blocks, ComparisonVerdict.Worse), (last.Basis, last.Verdict));
    }

    [Fact]
    public void AKeyThatASideLacks_IsListedAsUnsure()
    {
        var run = new Run(Live with { Refresh = Refresh.AtEnd }).Add(Requests(2000, 1), "/both");
        run.Add([("v1", 1)], "/old").Add([("v3", 1)], "/new").Set.Complete();

        Assert.Equal(
            [("/both", "v2", 1, 1), ("/both", "v3", 1, 0), ("/old", "v2", 1, 0), ("/old", "v3", 1, 0), ("/new", "v3", 0, 1)],
            run.Latest.Select(c => (c.Series, c.Candidate.Name, c.Baseline.Runs, c.Candidate.Runs)));
        Assert.All(run.Latest.Skip(1), c => Assert.Equal(ComparisonVerdict.Unsure, c.Verdict));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(7001)]
    [InlineData(19_999)]
    public void ARestart_ChangesNoNumber(int savedAfter)
    {
        MonitorOptions options =
            Live with { Estimator = new() { Statistics = [Statistic.Mean, Statistic.Above(150)], Window = Window.OfCount(1500) } };
        var requests = Requests(20_000, 1.1).ToArray();
        Run whole = new Run(options).Add(requests), resumed = new(options);
        resumed.Set.Restore(new Run(options).Add(requests[..savedAfter]).Set.Save([]));
        resumed.Add(requests[savedAfter..]).Set.Complete();
        whole.Set.Complete();

        Assert.Equal(2, whole.Latest.Length);
        Assert.Equal(whole.Latest, resumed.Latest);
        Assert.Throws<CheckpointException>(() => new Run(options with { By = new("version", "v2") }).Set.Restore(whole.Set.Save([])));
    }

    [Fact]
    public void ARestartWithOtherStatistics_KeepsThePairsOfThoseThatStay()
    {
        MonitorOptions before = Live with { Estimator = new() { Statistics = [Statistic.Above(150), Statistic.Mean] } };
        var requests = Requests(20_000, 1.1).ToArray();
        var resumed = new Run(before with { Estimator = new() { Statistics = [Statistic.Mean, Statistic.Above(120)] } });
        resumed.Set.Restore(new Run(before).Add(requests[..10_000]).Set.Save([]));
        resumed.Add(requests[10_000..]).Set.Complete();

        Assert.Equal(new Run(Live).Add(requests).End().Upper, resumed.Latest[0].Upper);
        Assert.Equal(("above:120", ComparisonBasis.Paired), (resumed.Latest[1].Statistic, resumed.Latest[1].Basis));
    }

    [Theory]
    [InlineData("wait{route=/a,version=#}", "wait{route=/a}")]
    [InlineData("wait{version=#,route=/a}", "wait{route=/a}")]
    [InlineData("wait{version=\"#\"}", "wait")]
    [InlineData("my_version=x,version=#", "my_version=x")]
    [InlineData("#", "")]
    public void SeriesWithTheLabel_AreSidesOfTheKeyWithoutIt(string key, string series)
    {
        var run = new Run(Live);
        foreach (string side in (string[])["v1", "v2"])
        {
            run.Set.Get(key.Replace("#", side), new Dictionary<string, string> { ["version"] = side }).Add(1);
        }

        Comparison last = run.End();
        Assert.Equal((series, 1, 1), (last.Series, last.Baseline.Runs, last.Candidate.Runs));
    }

    /// <summary>Latencies with a swing that scales both sides. Those of v2 are larger by a factor.</summary>
    internal static IEnumerable<(string Side, double Value)> Requests(
        int count, double factor, int seed = 1, double swing = 0.5, double share = 0.1)
    {
        double[][] noise = [Model.AR1(0.5).Values(count, seed), Model.AR1(0.5).Values(count, -seed)];
        int[] used = [0, 0];
        var random = new Random(seed);
        for (int request = 0; request < count; request++)
        {
            int side = random.NextDouble() < share ? 1 : 0;
            double level = 100 * (1 + (swing * Math.Sin(request / 1000.0))) * (side == 1 ? factor : 1);
            yield return (side == 1 ? "v2" : "v1", level * Math.Exp(0.2 * noise[side][used[side]++]));
        }
    }

    private sealed class Run
    {
        public Run(MonitorOptions options)
        {
            Set = new SeriesSet(options, Clock, Results);
        }

        public FakeTimeProvider Clock { get; } = new();

        public LatestResults Results { get; } = new();

        public SeriesSet Set { get; }

        public Comparison[] Latest => [.. Results.InOrder().Select(result => result.Estimate.Comparison).OfType<Comparison>()];

        public Run Add(IEnumerable<(string Side, double Value)> requests, string key = "wait")
        {
            foreach ((int row, (string side, double value)) in requests.Index())
            {
                Set.Groups.Get(key, labels: null, side, run: Set.Options.Run is null ? null : $"p{row % 4}").Add(value);
            }

            return this;
        }

        public Comparison End()
        {
            Set.Complete();
            return Assert.Single(Latest);
        }
    }
}
