using System.Globalization;
using System.Text.RegularExpressions;
using Regen.Cli.Demo;
using Regen.Cli.Terminal;
using Regen.Models;
using Regen.Streaming;

namespace Regen.Cli.Tests.Commands;

public sealed class DemoCommandTests
{
    [Fact]
    public void Demo_InAPipe_PrintsPlainLinesAndHonestCoverage()
    {
        var outcome = InProcess.Run("demo --duration 1ms").Succeeded();

        Assert.DoesNotContain('\e', outcome.Output);
        Assert.Contains("The true mean is 4.", outcome.Output, StringComparison.Ordinal);
        Assert.Matches(@"100,000 customers .* regen \[.*\] (holds|misses) +textbook \[.*\] (holds|misses)", outcome.Output);

        // Over 300 queues, three standard errors are 4 points at 95%, and 6.5 points at the textbook's 17%.
        var shares = Regex.Match(outcome.Output.Replace('\n', ' '), @"In 300 .* mean (\d+)% .* textbook's (\d+)%").Groups;
        Assert.InRange(int.Parse(shares[1].Value, CultureInfo.InvariantCulture), 91, 99);
        Assert.InRange(int.Parse(shares[2].Value, CultureInfo.InvariantCulture), 10, 24);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Incident_FiresWhileThePlainAverageIsStillUnderTheThresholdAndThenClears(int seed)
    {
        using var incident = new DemoIncident(Model.MM1(0.8), 100_000, seed, TimeProvider.System);
        List<SeriesEventKind> events = [];
        incident.Happened += news => events.Add(news.Kind);

        var results = Enumerable.Range(0, 200).Select(frame => incident.RunTo(frame * 50)).ToList();

        Assert.Empty(results[0].Alerts);
        Assert.InRange(results.Find(result => result.Alerts.Count > 0).Overall.Value, 3.5, 6);
        Assert.Equal([SeriesEventKind.Fired, SeriesEventKind.Cleared], events.Where(kind => kind != SeriesEventKind.Changed));
        Assert.Matches(@"^The alert mean>6 fired .* It cleared after", incident.Summary);
    }

    [Fact]
    public void RunTo_TextbookInterval_IsTheMeanAndItsNormalArm()
    {
        var waits = Model.MM1(0.8).Values(1000, 3);
        var mean = waits.Average();
        var arm = 1.959964 * Math.Sqrt(waits.Sum(wait => (wait - mean) * (wait - mean)) / 999 / 1000);
        using var queue = new DemoQueue(Model.MM1(0.8), 3);

        var look = queue.RunTo(1000);

        Assert.Equal(mean - arm, look.TextbookLower, 1e-6);
        Assert.Equal(mean + arm, look.TextbookUpper, 1e-6);
    }

    [Theory]
    [InlineData(3, 5.4, "     ├─■■■┼──────┤   ")]
    [InlineData(0, 3.8, "<──────■■■│          ")]
    [InlineData(3, 9, "     ├─■■■┼─────────>")]
    public void Draw_Intervals_AreToScale(double lower, double upper, string expected)
    {
        var look = new DemoLook(new IntervalEstimate { Lower = lower, Upper = upper }, 3.4, 3.8, Truth: 4);
        using var text = new StringWriter();

        new DemoAxis(4, cells: 21).Draw(new Line(), look).WriteTo(text, colour: false);

        Assert.Equal(expected, text.ToString());
    }
}
