using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Regen.AspNetCore.Charts;
using Regen.AspNetCore.Markup;
using Regen.Streaming;

namespace Regen.Cli.Tests.Web;

public sealed class ChartTests
{
    [Theory]
    [InlineData(2.5, 0.5, 4, "2.5")]
    [InlineData(0.30000000000000004, 0.1, 1, "0.3")]
    [InlineData(-1e-17, 0.1, 1, "0")]
    [InlineData(2000, 1000, 4000, "2,000")]
    [InlineData(20_000, 20_000, 100_000, "20k")]
    [InlineData(1.5e6, 5e5, 2e6, "1.5M")]
    [InlineData(1_000_000_001, 1, 1e9, "1,000,000,001")]
    [InlineData(1.5e150, 5e149, 2e150, "1.5e150")]
    [InlineData(2e-7, 1e-7, 4e-7, "2e-7")]
    public void Label_AnyMagnitude_IsShortAndTellsTicksApart(double value, double step, double size, string expected) =>
        Assert.Equal(expected, Scale.Label(value, step, size));

    [Fact]
    public void Draw_ThresholdAndBand_LieWhereTheirValuesAre()
    {
        // The band runs from 2 to 6, so a threshold of 5 is a quarter of the way down from its top.
        var chart = new IntervalChart([Point(100, 4, 2), Point(200, 4, 2)], "95%") { Thresholds = [AlertRule.Parse("mean>5")] };

        var svg = Svg(chart.OverObservations());

        var band = Heights(svg.Descendants().Single(e => e.Name.LocalName == "polygon"));
        var threshold = Heights(svg.Descendants().Single(e => e.Attribute("style")?.Value.Contains("--alarm") == true));
        Assert.Equal(0.25, (threshold[0] - band.Min()) / (band.Max() - band.Min()), 0.002);
    }

    [Theory]
    [InlineData("mean>1000", "alert at mean&gt;1000 (above the chart)")]
    [InlineData("mean<-1000", "alert at mean&lt;-1000 (below the chart)")]
    public void Draw_DistantThreshold_IsNamedAndLeavesTheBandAsItWas(string rule, string legend)
    {
        var plain = new IntervalChart([Point(100, 4, 0.5), Point(200, 4, 0.5)], "95%");
        var chart = plain with { Thresholds = [AlertRule.Parse(rule)] };

        Assert.Equal(Band(Svg(plain.OverObservations()), Hue.Main), Band(Svg(chart.OverObservations()), Hue.Main));
        Assert.Contains(legend, Markup(chart.OverObservations()));
    }

    [Theory]
    [InlineData(3.4, 4.6, false)]
    [InlineData(0, 40, true)]
    [InlineData(-1e200, 1e200, true)]
    public void Draw_RawValues_AreAllOnTheChartBehindABandThatStaysTall(double lowest, double highest, bool isFolded)
    {
        var chart = new IntervalChart([Point(100, 4, 0.5), Point(200, 4, 0.5) with { Lowest = lowest, Highest = highest }], "95%");

        var svg = Svg(chart.OverObservations());

        var (values, band) = (Band(svg, Hue.Muted), Band(svg, Hue.Main));
        Assert.Equal([0, values.Min(), band.Min(), band.Max(), values.Max(), 200],
            new[] { 0, 200, values.Min(), values.Max(), band.Min(), band.Max() }.Order());
        Assert.InRange(band.Max() - band.Min(), 200 / 4, 200);
        Assert.Contains("--muted", svg.Descendants().First(e => e.Name.LocalName == "polygon").ToString());
        Assert.Equal(isFolded, Markup(chart.OverObservations()).Contains("scale compressed"));
        Assert.Equal(isFolded, svg.Descendants().Any(e => e.Value is "40" or "1e200"));
    }

    [Fact]
    public void Draw_Change_IsMarkedWhereItHappenedIfThatIsOnTheChart()
    {
        IntervalPoint[] points =
            [Point(100, 4, 1) with { Seconds = 0 }, Point(200, 4, 1) with { Seconds = 10 }, Point(600, 9, 1) with { Seconds = 20 }];

        var svg = Svg(new IntervalChart(points, "95%") { Changes = [50, 300] }.OverTime(TimeSpan.Zero, 4));

        // Observation 300 is a quarter of the way through the second half.
        var band = Coordinates(svg.Descendants().Single(e => e.Name.LocalName == "polygon"), 0);
        var mark = Coordinates(svg.Descendants().Single(e => e.Attribute("style")?.Value.Contains("--rival") == true), 0);
        Assert.Equal(0.625, (mark[0] - band.Min()) / (band.Max() - band.Min()), 0.002);
    }

    [Fact]
    public void Draw_ResultWithNoInterval_LeavesAGapInTheBand()
    {
        var chart = new IntervalChart([Point(1, 4, 1), Point(2, 4, 1), Point(3, 4, double.NaN), Point(4, 4, 1), Point(5, 4, 1)], "95%");

        Assert.Equal(2, Svg(chart.OverObservations()).Descendants().Count(e => e.Name.LocalName == "polygon"));
    }

    [Fact]
    public void Draw_AnyNumbers_GivesFiniteSvgOfBoundedSize()
    {
        double[] sizes = [0, 5e-324, 1e-300, 1e-9, 1, 1e9, 1e150, double.MaxValue];
        double[] arms = [0, 1e-16, 1e-12, 1e-9, 0.1, 1e6, double.PositiveInfinity, double.NaN];
        var random = new Random(8);
        foreach (var (size, arm) in sizes.SelectMany(size => arms.Select(arm => (size, arm))))
        {
            foreach (var count in new[] { 1, 2, 30 })
            {
                var centre = random.Next(2) == 0 ? size : -size;
                var wobble = double.IsFinite(arm) ? Math.Min(arm, 0.5) : 0.5;
                var points = Enumerable.Range(1, count).Select(
                    i => Point(i * i, centre * (1 - (wobble * random.NextDouble())), size * arm) with { Firing = random.Next(3) == 0 })
                    .Select(point =>
                        point with { Lowest = -sizes[random.Next(sizes.Length)], Highest = sizes[random.Next(sizes.Length)] });
                var chart = new IntervalChart([.. points], "95%") { HasHints = true };

                var svg = Svg(count == 2 ? chart.OverTime(TimeSpan.Zero, 4) : chart.OverObservations(logarithmic: true)).ToString();

                Assert.DoesNotMatch("NaN|Infinity|∞|rgb", svg);
                Assert.InRange(svg.Length, 100, 20_000);
            }
        }
    }

    [Fact]
    public void Draw_InACommaLocale_IsTheSame()
    {
        var chart = new IntervalChart([Point(100, 4.25, 0.5), Point(200, 4.5, 0.25)], "95%");
        var (usual, expected) = (CultureInfo.CurrentCulture, Svg(chart.OverObservations()).ToString());
        var comma = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (comma.NumberFormat.NumberDecimalSeparator, comma.NumberFormat.NumberGroupSeparator) = (",", ".");
        CultureInfo.CurrentCulture = comma;
        try
        {
            Assert.Equal(expected, Svg(chart.OverObservations()).ToString());
        }
        finally
        {
            CultureInfo.CurrentCulture = usual;
        }
    }

    private static IntervalPoint Point(long seen, double estimate, double arm) =>
        new(seen, seen, estimate, estimate - arm, estimate + arm, false, false);

    private static string Markup(Chart chart)
    {
        var html = new Html();
        chart.WriteTo(html, 400, 200);
        return html.ToString();
    }

    private static XElement Svg(Chart chart) => XElement.Parse(Regex.Match(Markup(chart), "<svg.*</svg>").Value);

    private static double[] Band(XElement svg, Hue hue) =>
        Heights(svg.Descendants().Single(e => e.Name.LocalName == "polygon" && e.ToString().Contains($"--{hue.CssName()}")));

    private static double[] Heights(XElement shape) => Coordinates(shape, 1);

    private static double[] Coordinates(XElement shape, int axis) =>
        [.. shape.Attribute("points")!.Value.Split(' ').Select(p => double.Parse(p.Split(',')[axis], CultureInfo.InvariantCulture))];
}
