using System.Text.RegularExpressions;
using Microsoft.Extensions.Time.Testing;
using Regen.Cli.Output;
using Regen.Cli.Terminal;
using Regen.Streaming;

namespace Regen.Cli.Tests.Output;

public sealed class TableTests : IDisposable
{
    private readonly StringWriter _output = new() { NewLine = "\n" };
    private readonly FakeTimeProvider _clock = new();

    public void Dispose() => _output.Dispose();

    [Fact]
    public void Table_Results_LineUpAndAreRoundedToTheirIntervals() => Assert.Equal(
        [
            "series  stat  estimate  95% interval    status  values  blocks  cut",
            "orders  mean     -2.50  [-2.75, -2.25]  ok      12,000       8  atom 0",
            "注文    mean     -2.50  [-2.75, -2.25]  ok      12,000       8  atom 0",
        ],
        Table(null, Sample.Result(), Sample.Result("注文")));

    [Fact]
    public void Table_EveryStatusButOk_IsExplainedOnce()
    {
        var results = Enum.GetValues<Status>()
            .SelectMany(status => new[] { Sample.Result($"a{status}", status), Sample.Result($"b{status}", status) }).ToArray();

        var notes = Table(null, results).SkipWhile(line => line.Length > 0).Where(line => line is [not ' ', ..]);

        Assert.Equal(["idle", "stalled", "collecting", "constant", "drifting", "imprecise"], notes.Select(line => line.Split(':')[0]));
    }

    [Theory]
    [InlineData(1_000_000_000.512, 1_000_000_000.4, 1_000_000_000.7, "1,000,000,000.51  [1,000,000,000.40, 1,000,000,000.70]")]
    [InlineData(1.63e15, 8.59e14, 2.79e15, "1.63e15  [8.59e14, 2.79e15]")]
    [InlineData(0.0123, 0, 1, "0.012  [0.000, 1.000]")]
    [InlineData(0.0123, -1, 1, "0.0  [-1.0, 1.0]")]
    public void Table_AnyScale_ShowsTheDigitsThatMatter(double estimate, double lower, double upper, string expected) => Assert.Contains(
        expected, Table(null, new SeriesResult(Sample.Result().Estimate with { Estimate = estimate, Lower = lower, Upper = upper }))[1],
            StringComparison.Ordinal);

    [Fact]
    public void Table_SentencesThatDifferOnlyInNumbers_AreGivenOnce()
    {
        var results = Enumerable.Range(2, 15)
            .Select(blocks => new SeriesResult(Sample.Result($"s{blocks}", Status.Collecting).Estimate with { Blocks = blocks }));

        Assert.StartsWith(
            "collecting (s2 mean, for example): ",
            Assert.Single(Table(null, [.. results]), line => line.Contains(':')),
            StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("orders", "orders (jobs/0)  mean")]
    [InlineData("jobs/0", "jobs/0  mean")]
    public void Table_SeriesFromKafka_NamesItsPartitionOnce(string series, string expected) =>
        Assert.StartsWith(expected, Table(null, Sample.Result(series) with { Topic = "jobs", Partition = 0 })[1], StringComparison.Ordinal);

    [Fact]
    public void Table_SeriesAfterAChange_SaysHowLittleCounts() => Assert.Contains(
        "the estimate is of the last 700 of 12,000 values",
        string.Join(
            ' ',
            Table(null, new SeriesResult(Sample.Result().Estimate with { Epoch = 3, Observations = 700 })).Select(line => line.Trim())),
        StringComparison.Ordinal);

    [Theory]
    [InlineData(null)]
    [InlineData(70)]
    [InlineData(40)]
    public void Table_SeriesWithEpochs_ListsEachWithItsRangeAndInterval(int? width)
    {
        EpochEstimate[] epochs =
        [
            new() { From = 1, Observations = 11_300, Estimate = 17, Lower = 16.5, Upper = 17.5, Status = Status.Ok },
            new() { From = 11_301, Observations = 700, Estimate = 317, Status = Status.Stalled },
        ];

        var lines = Table(width, new SeriesResult(Sample.Result().Estimate with { Epoch = 2, Epochs = epochs, Overall = 34.5 }));

        Assert.Single(lines, line => Regex.IsMatch(line, @"^  1 to 11,300:? +17.0 +\[16.5, 17.5\] +ok"));
        Assert.Single(lines, line => Regex.IsMatch(line, "^  11,301 to 12,000:? +317 +- +stalled"));
        Assert.Contains(lines, line => line.Contains("34.50", StringComparison.Ordinal));
    }

    [Fact]
    public void Table_AnyWidth_FitsAndKeepsWhatMatters()
    {
        for (var width = 30; width < 170; width++)
        {
            var lines = Table(width, Sample.Result($"start-{new string('長', 30)}-end", Status.Stalled, "mean>5"), Sample.Result("\e[2J\a"));

            Assert.All(lines, line => Assert.InRange(TerminalText.Width(line), 0, width - 1));
            Assert.All(lines, line => Assert.DoesNotContain(line, char.IsControl));
            Assert.All(
                ["start", "-end", "-2.50", "[-2.75, -2.25]", "stalled", "mean>5"],
                part => Assert.Contains(part, string.Join('\n', lines), StringComparison.Ordinal));
        }
    }

    [Fact]
    public void History_RepeatsItsHeadingOnlyWhenTheColumnsChange()
    {
        using (var sink = new HistorySink(Shell(null)))
        {
            foreach (var series in new[] { "a", "b", "a-longer-name", "a" })
            {
                sink.Publish(Sample.Result(series));
                sink.Flush();
            }
        }

        Assert.Equal(["series", "a", "b", "series", "a-longer-name", "a"], Lines().Select(line => line.Split(' ')[0]));
    }

    [Fact]
    public void LiveTable_MoreSeriesThanLines_ShowsTheTroubledAndEndsWithAll()
    {
        using (var live = new LiveTable(Shell(new TerminalSize(80, 10)), new RunHealth()))
        {
            for (var i = 0; i < 500; i++)
            {
                live.Publish(i == 300 ? Sample.Result("stuck", Status.Stalled)
                    : i == 400 ? Sample.Result("loud", Status.Ok, "mean>5")
                    : Sample.Result($"s{i}"));
            }

            live.Remove(new("s0"));
            live.Flush();
            _clock.Advance(TimeSpan.FromMilliseconds(250));

            Assert.Equal(["series", "loud", "stuck", "s1", "s2", "s3", "…", "", "0"], Lines().Select(line => line.Split(' ')[0]));
            Assert.Contains("… and 494 more: 494 ok", Lines());
            _output.GetStringBuilder().Clear();
        }

        Assert.Equal(499, Lines().Count(line => line.Contains(" mean ", StringComparison.Ordinal)));
    }

    private Shell Shell(TerminalSize? terminal) =>
        new(_output, TextWriter.Null) { OutputIsTerminal = terminal is not null, Size = () => terminal.Value, Clock = _clock };

    private string[] Lines() => Regex.Replace(_output.ToString(), @"\r|\e\[\d*[ACJK]", "").TrimEnd('\n').Split('\n');

    private string[] Table(int? width, params SeriesResult[] results)
    {
        _output.GetStringBuilder().Clear();
        using (var sink = new TableSink(Shell(width is null ? null : new TerminalSize(width.Value, 24))))
        {
            Array.ForEach(results, sink.Publish);
        }

        return _output.ToString().TrimEnd('\n').Split('\n');
    }
}
