using System.Text;
using Regen.Connectors.Prometheus;

namespace Regen.Connectors.Tests.Scraping;

public sealed class MetricsPageTests
{
    private const string Page = """
        # HELP depth How many wait.
        # TYPE depth gauge
        depth{queue="mail",note="a \"b\", \\ \n} # c"} 3 1700000000000
        # TYPE jobs counter
        jobs_total 17.0 # {trace_id="x"} 1 1520879607.789
        jobs_created 1520430000.123
        # TYPE wait histogram
        wait_bucket{le="+Inf"} 4
        wait_sum 1.5e0
        wait_count 4
        {"my.depth", "a.b"="é"} NaN
        """;

    [Theory]
    [InlineData("x 1", "x", 1.0, null)]
    [InlineData("x{} -1.5e3 2000", "x", -1500.0, 2.0)]
    [InlineData(" \tx { b = \"2\" , a=\"1\", } \t +Inf\r", "x{a=\"1\",b=\"2\"}", double.PositiveInfinity, null)]
    [InlineData("x{a=\"\",b=\"} 7 #\"} -inf", "x{b=\"} 7 #\"}", double.NegativeInfinity, null)]
    [InlineData("x{a=\"C:\\dir\"} nan", "x{a=\"C:\\\\dir\"}", double.NaN, null)]
    [InlineData("x 2 1.5 # {id=\"a\"} 9\n# EOF\n", "x", 2.0, 1.5)]
    [InlineData("\uFEFF{\"x\",\"a.b\"=\"é\"} 2", "x{a.b=\"é\"}", 2.0, null)]
    public void Parse_ASample_GivesItsParts(string text, string name, double value, double? time)
    {
        var sample = Assert.Single(Parse(text, "x").Samples);

        Assert.Equal((name, value, time), (sample.Name.Text, sample.Value, sample.Time));
    }

    [Theory]
    [InlineData("x")]
    [InlineData("x 1,5")]
    [InlineData("x 1 2 3")]
    [InlineData("x{a=1} 1")]
    [InlineData("x{a=\"1} 1")]
    [InlineData("x{a=\"1\" b=\"2\"} 1")]
    [InlineData("x{a=\"1\",a=\"2\"} 1")]
    [InlineData("x{a=\"1\\")]
    public void Parse_ABadLine_IsCountedAndSparesTheRest(string line)
    {
        var page = Parse($"other{{{{ junk\n{line}\nx 5\n", "x");

        Assert.Equal((5, 1, "line 2 is not a sample"), (Assert.Single(page.Samples).Value, page.LinesLeftOut, page.FirstProblem));
    }

    [Fact]
    public void Parse_PastItsBounds_CountsWhatItLeavesOut()
    {
        var lines = Enumerable.Range(0, MetricsPage.MostSamples + 2).Select(index => $"x{{i=\"{index}\"}} 1");
        var page = Parse($"x{{a=\"{new string('é', MetricsPage.LongestLine)}\"}} 1\n{string.Join('\n', lines)}", "x");

        Assert.Equal(
            (MetricsPage.MostSamples, 3, "line 1 is over 16,384 bytes"), (page.Samples.Count, page.LinesLeftOut, page.FirstProblem));
    }

    [Theory]
    [InlineData("depth", "Gauge 3")]
    [InlineData("depth{queue=mail}", "Gauge 3")]
    [InlineData("depth{queue=\"news\"}", "")]
    [InlineData("jobs", "Counter 17")]
    [InlineData("jobs_total", "Counter 17")]
    [InlineData("wait", "Mean 1.5")]
    [InlineData("wait_count", "Counter 4")]
    [InlineData("wait_bucket{le=+Inf}", "Counter 4")]
    [InlineData("my.depth", "Gauge NaN")]
    public void FindOn_AName_KnowsItsKind(string metric, string expected) => Assert.Equal(expected, Found(Page, metric));

    [Theory]
    [InlineData("a_total 1", "a_total", "Counter 1")]
    [InlineData("# TYPE a_total gauge\na_total 1", "a_total", "Gauge 1")]
    [InlineData("a_count 1", "a_count", "Gauge 1")]
    [InlineData("a 1\na_sum 2\na_count 3", "a", "Gauge 1")]
    [InlineData("a{quantile=\"0.5\"} 1\na_sum 2\na_count 3", "a", "Mean 2")]
    [InlineData("# TYPE a summary\na{quantile=\"0.5\"} 1\na_sum 2\na_count 3", "a{quantile=0.5}", "Gauge 1")]
    public void FindOn_APageWithOddOrNoTypes_GoesByTheUsualNames(string page, string metric, string expected) =>
        Assert.Equal(expected, Found(page, metric));

    [Fact]
    public void Parse_AnyLabelText_ComesBackAsItWasWritten()
    {
        var random = new Random(1);
        for (var run = 0; run < 2000; run++)
        {
            var text = random.GetString("a\\\"\nn{},= #é\t", random.Next(1, 12));
            var value = (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-30, 30));
            var escaped = text.Replace("\\", "\\\\").Replace("\"", "\\\"").Replace("\n", "\\n");

            var sample = Assert.Single(Parse(FormattableString.Invariant($"x{{a=\"{escaped}\"}} {value}\n"), "x").Samples);

            Assert.Equal((text, value), (sample.Name.Label("a"), sample.Value));
        }
    }

    [Fact]
    public void Parse_DamagedPages_NeverThrowsAndStillReadsAWholeLine()
    {
        var random = new Random(2);
        MetricChoice[] choices = [new("depth"), new("jobs"), new("wait"), new("my.depth"), new("whole")];
        HashSet<string> wanted = [.. choices.SelectMany(choice => choice.Names)];
        for (var run = 0; run < 20_000; run++)
        {
            List<byte> bytes = [.. Encoding.UTF8.GetBytes(Page)];
            for (var edits = random.Next(1, 12); edits > 0; edits--)
            {
                var at = random.Next(bytes.Count);
                bytes.RemoveRange(at, Math.Min(random.Next(4), bytes.Count - at));
                bytes.Insert(at, random.Next(2) == 0 ? (byte)random.Next(256) : random.GetItems("{}\"\\,=# \n"u8, 1)[0]);
            }

            var page = MetricsPage.Parse([.. bytes, .. "\nwhole 7\n"u8], wanted);

            Assert.Equal(7, choices.SelectMany(choice => choice.FindOn(page)).ToArray()[^1].Number);
        }
    }

    private static MetricsPage Parse(string text, params string[] wanted) => MetricsPage.Parse(Encoding.UTF8.GetBytes(text), [.. wanted]);

    private static string Found(string page, string metric)
    {
        var choice = new MetricChoice(metric);
        var readings = choice.FindOn(Parse(page, choice.Names));
        return string.Join("; ", readings.Select(reading => FormattableString.Invariant($"{reading.Kind} {reading.Number}")));
    }
}
