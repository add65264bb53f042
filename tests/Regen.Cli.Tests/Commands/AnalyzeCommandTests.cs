using System.Globalization;
using System.Text;
using Regen.Streaming;
using static Regen.Cli.Tests.Data;

namespace Regen.Cli.Tests.Commands;

public sealed class AnalyzeCommandTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public static TheoryData<string, int> Variants => new(Options.Select((variant, index) => (variant.Flags, index)));

    private static (string Flags, EstimatorOptions Options)[] Options =>
    [
        ("", new()),
        ("--atom ..0.5 --level 0.9 --seed -4 --replicates 199", new()
        {
            Cut = Cut.Between(double.NegativeInfinity, 0.5),
            Level = 0.9,
            Seed = -4,
            Replicates = 199,
        }),
        ("--atom -1..0 --method fixed-count --max-blocks 64", new()
        {
            Cut = Cut.Between(-1, 0),
            Method = IntervalMethod.FixedCount,
            MaxBlocks = 64,
        }),
        ("--method rbb --target-length 500 --window 2000", new()
        {
            Method = IntervalMethod.Rbb,
            TargetLength = TargetLength.Of(500),
            Window = Window.OfCount(2000),
        }),
        ("--stat p95,above:2 --stat variance,p95", new()
        {
            Statistics = [Statistic.Percentile(95), Statistic.Above(2), Statistic.Variance],
        }),
        ("--atom pseudo", new() { Cut = Cut.Pseudo }),
        ("--warmup 1e3 --stat median", new() { Warmup = Warmup.OfCount(1000), Statistics = [Statistic.Parse("median")] }),
        ("--warmup auto", new() { Warmup = Warmup.Auto }),
        ("--centre 0.2 --radius 0.3 --learn-from 500 --skip 10", new()
        {
            Cut = Cut.PseudoAtom(new() { Centre = 0.2, Radius = 0.3, LearnFrom = 500, Skip = 10 }),
        }),
        ("--constant-floor --whole-path --splittings 3", new()
        {
            Cut = Cut.PseudoAtom(new() { ConstantFloor = true, WholePath = true, Splittings = 3 }),
        }),
    ];

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Analyze_WithAWarmup_SaysSoUnderTheTable() => Assert.Contains(
        "warm-up: The first 1,200 values were left out.",
        InProcess.Run("analyze --format table --warmup 1200", Column(Waits(5000))).Succeeded().Lines);

    [Theory]
    [MemberData(nameof(Variants))]
    public void Analyze_Flags_GiveWhatTheLibraryGivesWithThoseOptions(string flags, int variant)
    {
        var waits = Waits(5000);
        var estimator = new RegenerativeEstimator(Options[variant].Options);
        estimator.Add(waits);

        var outcome = InProcess.Run($"analyze --format json {flags}", Column(waits)).Succeeded();

        Assert.Equal(
            estimator.EstimateAll().Select(estimate => Encoding.UTF8.GetString(ResultJson.ToUtf8(new(estimate with { Series = "value" })))),
            outcome.Lines);
    }

    [Fact]
    public void Analyze_AnotherHeaderOrNone_ChangesOnlyTheName()
    {
        var rows = Data.Rows(Regen.Models.Model.AR1().Values(3000, 1), (value, _) => $"{value}");

        var results = new[] { "wait\n", "WAIT \n", "" }.Select(header => InProcess.Run("analyze --format json", header + rows)
            .Succeeded().Results.Single()).ToList();

        Assert.Equal(["wait", "WAIT"], results.Take(2).Select(result => result.Text("series")));
        Assert.Single(results.DistinctBy(result => (result.Number("estimate"), result.Number("lower"), result.Number("upper"))));
    }

    [Fact]
    public void Analyze_ValuesWithAUnit_ShowsEachStatisticsOwn()
    {
        var lines = InProcess.Run("analyze --stat mean,variance,above:1", Data.Rows(Data.Waits(3000), (value, _) => $"{value} s"))
            .Succeeded().Lines;

        Assert.All(lines[1..4].Zip([@"\] +s +ok", @"\] +s² +ok", @"\] +ok"]), line => Assert.Matches(line.Second, line.First));
    }

    [Fact]
    public void Analyze_SmallSeries_MatchesTheSumsByHand()
    {
        // The closed blocks are (2, 4, 0) and (6, 0): 12 over 5 values. Their residuals are -1.2 and 1.2.
        var result = Assert.Single(InProcess.Run("analyze --atom 0 --format json", "9\n0\n2\n4\n0\n6\n0\n3\n").Succeeded().Results);

        Assert.Equal(2.4, result.Number("estimate"), 1e-12);
        Assert.Equal(2 * 1.44 / 5, result.Number("asymptoticVariance"), 1e-12);
        Assert.Equal(3, result.Number("sampleMean"), 1e-12);
        Assert.Equal((8, 2, "collecting"), (result.Number("observations"), result.Number("blocks"), result.Text("status")));
    }

    [Fact]
    public void Analyze_InterleavedKeys_GiveWhatEachKeyGivesAlone()
    {
        var random = new Random(1);
        var input = "host,value\n" + Rows(Waits(6000), (wait, _) => $"{"bbbac"[random.Next(5)]},{wait}");

        var together = InProcess.Run("analyze --key host --format json", input).Succeeded();

        Assert.Equal(3, together.Lines.Length);
        Assert.Equal(
            together.Results.Select(
                result => InProcess.Run($"analyze --key host --where host={result.Text("series")} --format json", input).Lines.Single()),
            together.Lines);
    }

    [Fact]
    public void Analyze_CutOn_CutsWhereTheStateHitsTheAtom()
    {
        var result = InProcess.Run("analyze --value ms --cut-on depth --atom 0 --format json", "ms,depth\n5,0\n7,1\n8,0\n3,0\n9,2\n")
            .Succeeded().Results.Single();

        Assert.Equal((6, 2), (result.Number("estimate"), result.Number("blocks")));
    }

    [Fact]
    public void Analyze_WeightTime_FindsTheTimeColumn()
    {
        var input = "time,value\n"
            + Rows(Enumerable.Range(0, 101), (i, _) => $"{1_700_000_000 + (i / 2 * 100) + (i % 2 * 99)},{i % 2 * 100}");

        Assert.Equal(
            1, InProcess.Run("analyze --atom 0 --weight time --format json", input).Succeeded().Results.Single().Number("estimate"), 1e-9);
    }

    [Theory]
    [InlineData("--weight time")]
    [InlineData("--window 15m")]
    public void Analyze_FileWithoutTheTimeThatAFlagNeeds_Fails(string flag)
    {
        var outcome = InProcess.Run($"analyze {flag}", Column(Waits(100)));

        Assert.Equal((1, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains($"{flag} needs timestamps", outcome.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Analyze_EveryCount_PublishesAtMultiplesAndEndsAsWithoutIt()
    {
        var input = Column(Waits(2500));

        var updates = InProcess.Run("analyze --every 1000 --format json", input).Succeeded();

        Assert.Equal([1000, 2000, 2500], updates.Results.Select(result => result.Number("seen")));
        Assert.Equal(InProcess.Run("analyze --format json", input).Lines.Single(), updates.Lines[^1]);
    }

    [Fact]
    public void Analyze_EveryDuration_FollowsTheTimeOfEachSeries()
    {
        // One value a minute from 00:30 to 02:59, for all of a and then for all of b.
        var start = new DateTime(2025, 1, 1, 0, 30, 0);
        var input = "time,host,value\n" + Rows(Waits(300), (wait, i) => $"{start.AddMinutes(i % 150):s}Z,{(i < 150 ? 'a' : 'b')},{wait}");

        var results = InProcess.Run("analyze --key host --every 1h --format json", input).Succeeded().Results;

        Assert.Equal(
            ["a 30 00:59", "a 90 01:59", "b 30 00:59", "b 90 01:59", "a 150 02:59", "b 150 02:59"],
            results.Select(result => $"{result.Text("series")} {result.GetProperty("seen")} {result.Text("time")[11..16]}"));
    }

    [Theory]
    [InlineData("mean>0.5", 3)]
    [InlineData("mean>2", 0)]
    [InlineData("p99>2", 3)]
    [InlineData("stalled", 0)]
    public void Analyze_Alert_SetsTheExitCode(string rule, int code)
    {
        // The true mean is 1, and the true p99 is 2 ln 50 = 7.8.
        var outcome = InProcess.Run(["analyze", "--alert", rule], Column(Waits(30_000)));

        Assert.Equal(code, outcome.ExitCode);
        Assert.Equal(code == 3, outcome.Output.Contains(rule, StringComparison.Ordinal));
        Assert.Equal(code == 3, outcome.Error.Contains($"alert: {rule} on value", StringComparison.Ordinal));
    }

    [Fact]
    public void Analyze_AlertThatHasClearedByTheEnd_ExitsWithZero()
    {
        var outcome = InProcess.Run("analyze --alert collecting --every 10 --format json", Column(Waits(300))).Succeeded();

        Assert.Equal(1, outcome.Results[0].GetProperty("alerts").GetArrayLength());
    }

    [Fact]
    public void Analyze_UnreadableValue_IsReportedWithItsLineOrStopsAStrictRun()
    {
        var input = Column(Waits(50)) + "oops\e[2J\n1\n";

        var lenient = InProcess.Run("analyze --format json", input).Succeeded();
        var strict = InProcess.Run("analyze --strict", input);

        Assert.Equal((51, 1), (lenient.Results[0].Number("seen"), lenient.Results[0].Number("skipped")));
        Assert.Equal((1, ""), (strict.ExitCode, strict.Output));
        Assert.All([lenient.Error, strict.Error], error => Assert.Matches(@"^[^\e]*[Ll]ine 52[^\e]*$", error));
    }

    [Theory]
    [InlineData("", "", "regen: ")]
    [InlineData("no-such-file.csv", "", "no-such-file.csv")]
    [InlineData("--key k --max-series 2", "k,value\na,1\nb,2\nc,3\n", "--max-series")]
    [InlineData("--atom 0 --stat takens:1 --max-retained-values 3", "0\n1\n0\n2\n0\n3\n0\n4\n0\n", "--max-retained-values")]
    [InlineData("--max-line-bytes 8", "value\n1\n1.00000000000000000\n", "--max-line-bytes")]
    [InlineData("--value @timestamp", "a,b\n1,2\n", "@timestamp")]
    public void Analyze_BadInput_ExitsWithOneAndNoResults(string flags, string input, string mention)
    {
        var outcome = InProcess.Run($"analyze {flags}", input);

        Assert.Equal((1, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains(mention, outcome.Error, StringComparison.Ordinal);
        Assert.DoesNotContain("Exception", outcome.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Analyze_LayoutFlags_SettleWhatTheInputLeavesOpen()
    {
        double Mean(string flags) => InProcess.Run($"analyze --format json --value v --delimiter ; {flags}", "k;v\na;1,234\na;1,234\n")
            .Succeeded().Results[0].Number("sampleMean");

        Assert.Equal((1.234, 1234), (Mean("--decimal-mark comma"), Mean("--decimal-mark .")));
    }

    [Fact]
    public void Analyze_CheckpointOnAFileThatGrew_GivesWhatOneRunGives()
    {
        var waits = Waits(4000);
        var file = _folder.Write("waits.csv", Column(waits[..1500]));
        string[] resumed = ["analyze", file, "--format", "json", "--checkpoint", _folder["state"]];
        InProcess.Run(resumed).Succeeded();
        File.AppendAllText(file, Rows(waits[1500..], (wait, _) => $"{wait}"));

        var whole = InProcess.Run(resumed[..^2]).Succeeded().Output;

        Assert.Equal(whole, InProcess.Run(resumed).Succeeded().Output);
        Assert.Equal(whole, InProcess.Run(resumed).Succeeded().Output);
    }

    [Theory]
    [InlineData("table")]
    [InlineData("csv")]
    [InlineData("json")]
    public void Analyze_InALocaleWithDecimalCommas_WritesTheSame(string format)
    {
        var command = $"analyze --level 0.975 --format {format}";
        var input = Column(Waits(3000));
        var expected = InProcess.Run(command, input).Succeeded().Output;
        var local = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (local.NumberFormat.NumberDecimalSeparator, local.NumberFormat.NumberGroupSeparator) = (",", ".");
        var usual = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = local;
        try
        {
            Assert.Equal(expected, InProcess.Run(command, input).Output);
        }
        finally
        {
            CultureInfo.CurrentCulture = usual;
        }
    }
}
