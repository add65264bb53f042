using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using Regen.AspNetCore.Charts;
using Regen.AspNetCore.Markup;
using Regen.Streaming;
using static Regen.Cli.Tests.Web.Served;

namespace Regen.Cli.Tests.Web;

[Collection(nameof(Chromium))]
public sealed class IncidentTests(Chromium chromium) : IDisposable
{
    private static readonly DateTimeOffset Nine = new(2026, 3, 14, 9, 0, 0, TimeSpan.Zero);

    private readonly Served _served = new(0, "mean>5");

    public void Dispose() => _served.Dispose();

    [Fact]
    public async Task Route_ListsOpenIncidentsAndThenTheNewest()
    {
        Announce(Fired("open", 0), Fired("first", 1), Cleared("first", 1, 2), Fired("second", 3), Cleared("second", 3, 4));

        var all = JsonElement.Parse(await _served.Get("incidents")).EnumerateArray().ToArray();

        Assert.Equal(["open", "second", "first"], all.Select(incident => incident.Text("series")));
        Assert.Equal([true, false, false], all.Select(incident => incident.GetProperty("open").GetBoolean()));
        Assert.Equal(JsonValueKind.Null, all[0].GetProperty("cleared").ValueKind);
        Assert.Equal(Nine.AddMinutes(4), all[1].GetProperty("cleared").GetProperty("time").GetDateTimeOffset());
        Assert.Equal(1, JsonElement.Parse(await _served.Get("incidents?series=first")).GetArrayLength());
    }

    [Fact]
    public async Task Page_AsAnIncidentOpensAndEnds_KeepsItWithItsDurationAndALink()
    {
        _served.Board.Publish(Result(AwkwardKey));
        _served.Board.Publish(Result("other"));
        await using var tab = await chromium.Open(new Uri(_served.Url, "?axis=900"), width: 380);

        Announce(Fired(AwkwardKey, 0) with { Reason = AwkwardKey });
        await tab.Shows("#incidents .badge", "firing");
        await tab.Shows("#headlines p", "1 alert is firing.");
        Announce(Cleared(AwkwardKey, 0, 90));
        await tab.Shows("#incidents .badge", "cleared");
        Assert.EndsWith(", for 1 h 30 min", await tab.Page.TextContentAsync("#incidents li small"));
        Assert.False(await tab.ScrollsSideways());
        await tab.Page.ClickAsync("#incidents li a");

        await tab.Shows("#cards h2", AwkwardKey);
        Assert.Contains("axis=900", tab.Page.Url);
        await tab.Has("body img, body script", 0);
    }

    [Fact]
    public async Task Page_ManyIncidents_ShowsAFewUntilAskedForMore()
    {
        Announce([.. Enumerable.Range(0, 8).Select(i => Fired($"host-{i}", i))]);
        await using var tab = await chromium.Open(_served.Url);

        await tab.Has("#incidents li", 5);
        await tab.Page.ClickAsync("text=Show more");

        await tab.Has("#incidents li", 8);
    }

    [Theory]
    [InlineData(false, 0.2, 0.3)]
    [InlineData(true, 0.5, 0.75)]
    public void Chart_ShadesAnIncidentByItsTimesOrElseByItsObservations(bool isLive, double left, double right)
    {
        // The results run from second 0 to 1,000, and from observation 0 to 100.
        IntervalPoint[] points = [new(0, 0, 1, 0, 2, false, false), new(1000, 100, 1, 0, 2, false, false)];
        double[] Edges(IncidentSpan span)
        {
            var html = new Html();
            new IntervalChart(points, "95%") { Incidents = [span] }.OverTime(TimeSpan.Zero, 5).WriteTo(html, 2000, 200);
            var bar = Regex.Matches(html.ToString(), "<rect[^>]* x=\"([\\d.]+)\"[^>]* width=\"([\\d.]+)\"[^>]*alarm").Single();
            var (x, width) = (Number(bar.Groups[1]), Number(bar.Groups[2]));
            return [x, x + width];
        }

        var (whole, part) = (Edges(new(0, 100, null)), Edges(new(20, 30, isLive ? (500, 750) : null)));

        Assert.Equal(left, (part[0] - whole[0]) / (whole[1] - whole[0]), 0.01);
        Assert.Equal(right, (part[1] - whole[0]) / (whole[1] - whole[0]), 0.01);
    }

    private static double Number(Group text) => double.Parse(text.Value, CultureInfo.InvariantCulture);

    private static SeriesEvent Fired(string series, int minute) => new()
    {
        Kind = SeriesEventKind.Fired,
        Id = series,
        Series = series,
        Rule = "mean>5",
        Since = Nine.AddMinutes(minute),
        Time = Nine.AddMinutes(minute + 0.5),
        Reason = "The mean is 9.",
    };

    private static SeriesEvent Cleared(string series, int since, int minute) =>
        Fired(series, since) with { Kind = SeriesEventKind.Cleared, Time = Nine.AddMinutes(minute) };

    private void Announce(params SeriesEvent[] events) => Array.ForEach(events, _served.Board.Announce);
}
