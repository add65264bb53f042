using Microsoft.Playwright;
using Regen.Streaming;
using static Regen.Cli.Tests.Web.Served;

namespace Regen.Cli.Tests.Web;

[Collection(nameof(Chromium))]
public sealed class LivePageTests(Chromium chromium) : IDisposable
{
    private readonly Served _served = new(0, "mean>5");

    public void Dispose() => _served.Dispose();

    [Fact]
    public async Task Page_AsResultsComeAndGo_FollowsThemWithoutOtherHosts()
    {
        await using var tab = await chromium.Open(_served.Url);
        await tab.Shows("#empty:visible", "No results yet. Each series appears here at its first refresh.");

        _served.Board.Publish(Result("orders", 4));
        _served.Board.Publish(Result("emails", 2));
        await tab.Shows(".reading b", "4.0", "2.0");

        _served.Board.Publish(Result("emails", 7, seen: 2000, alert: "mean>5"));
        await tab.Shows(".reading b", "7.0", "4.0");
        await tab.Shows(".badge.firing", "firing: mean>5");
        await tab.Has(".card:first-child svg polygon", 1);

        _served.Board.Remove(new("emails"));
        await tab.Shows(".card h2", "orders");
        Assert.All(tab.Requests, url => Assert.StartsWith(_served.Url.AbsoluteUri, url));
    }

    [Fact]
    public async Task Page_KeyWithMarkup_StaysTextInItsCardLinkAndFilter()
    {
        _served.Board.Publish(Result(AwkwardKey));
        _served.Board.Publish(Result("plain"));
        await using var tab = await chromium.Open(_served.Url);
        await tab.Shows(".card h2", AwkwardKey, "plain");

        await tab.Page.ClickAsync(".card h2 a");
        await tab.Shows(".card h2", AwkwardKey);
        await tab.Page.GotoAsync($"{_served.Url}?filter={Uri.EscapeDataString(AwkwardKey)}");
        await tab.Shows(".card h2", AwkwardKey);

        await tab.Has("body img, body script", 0);
        Assert.Equal(AwkwardKey, await tab.Page.InputValueAsync("#filter"));
        Assert.False(await tab.Page.EvaluateAsync<bool>("'hit' in window"));
    }

    [Fact]
    public async Task Page_TenThousandSeries_ShowsAScreenfulAndFindsAny()
    {
        for (var i = 0; i < 10_000; i++)
        {
            _served.Board.Publish(Result($"host-{i}", status: i == 9876 ? Status.Stalled : Status.Ok));
        }

        await using var tab = await chromium.Open(_served.Url);
        await tab.Shows(".card h2", ["host-9876", .. Enumerable.Range(0, 23).Select(i => $"host-{i}")]);
        await tab.Shows("#groups button", "1 stalled", "9,999 interval ok");

        await tab.Page.ClickAsync("#next");
        await tab.Shows("#range", "25–48 of 10,000");
        await tab.Page.ClickAsync("#groups .stalled");
        await tab.Shows(".card h2", "host-9876");
        await tab.Page.FillAsync("#filter", "host-4321");
        await tab.Shows("#empty:visible", "No series matches.");
        await tab.Page.ClickAsync("#groups .stalled");
        await tab.Shows(".card h2", "host-4321");
    }

    [Fact]
    public async Task Page_WhenTheServerGoesAndComesBack_SaysSoAndReconnects()
    {
        _served.Board.Publish(Result("before"));
        await using var tab = await chromium.Open(_served.Url);
        await tab.Shows("#connection", "live");

        await tab.Page.RouteAsync("**/events*", route => route.AbortAsync());
        await tab.Page.SelectOptionAsync("#axis", "observations");
        await tab.Shows("#connection", "disconnected");
        await tab.Page.UnrouteAllAsync();
        await tab.Shows("#connection", "live");

        _served.Stop();
        await tab.Shows("#connection", "ended");
        await tab.Shows(".card h2", "before");

        using var restarted = new Served(_served.Url.Port);
        restarted.Board.Publish(Result("after"));
        await tab.Shows(".card h2", "after");
        await tab.Shows("#connection", "live");
    }

    [Fact]
    public async Task Page_WhoseServerHangsWhileAFilterChanges_StopsSayingLive()
    {
        _served.Board.Publish(Result("orders"));
        await using var tab = await chromium.Open(_served.Url);
        await tab.Shows("#connection", "live");

        await tab.Page.RouteAsync("**/events*", _ => { });
        await tab.Page.FillAsync("#filter", "ord");

        await tab.Shows("#connection", "disconnected");
        Assert.StartsWith("as of ", await tab.Page.TextContentAsync("#age"));
    }

    [Fact]
    public async Task Page_InTheBackground_ShowsANewAlertInItsTitle()
    {
        _served.Board.Publish(Result("orders"));
        await using var tab = await chromium.Open(_served.Url);
        await tab.Shows("#connection", "live");

        await tab.Page.EvaluateAsync(
            "Object.defineProperty(document, 'hidden', { value: true }); document.dispatchEvent(new Event('visibilitychange'))");
        _served.Board.Publish(Result("orders", 7, alert: "mean>5"));

        await Assertions.Expect(tab.Page).ToHaveTitleAsync("(1 firing) test · regen", new() { Timeout = 60_000 });
        await tab.Has(".badge.firing", 0);
    }

    [Fact]
    public async Task Page_ClickDuringARedraw_OpensTheSeriesAndTheWayBackKeepsTheFilter()
    {
        _served.Board.Publish(Result("orders"));
        await using var tab = await chromium.Open(new Uri(_served.Url, "?filter=ord"));

        await tab.Page.HoverAsync("#cards h2 a");
        await tab.Page.Mouse.DownAsync();
        _served.Board.Publish(Result("orders", 3, seen: 2000));
        await Task.Delay(700, TestContext.Current.CancellationToken);
        await tab.Page.Mouse.UpAsync();
        await tab.Page.ClickAsync("#all:visible");

        await tab.Has("#filter:visible", 1);
        await Assertions.Expect(tab.Page.Locator("#filter")).ToHaveValueAsync("ord", new() { Timeout = 60_000 });
    }

    [Fact]
    public async Task Page_PointerOverAChart_ShowsTheNearestResultAsText()
    {
        for (var i = 1; i <= 3; i++)
        {
            _served.Board.Publish(new(Result("a", i, seen: 1000 * i).Estimate with { Unit = "<i>s", Recent = new(0, 10 * i) }));
        }

        await using var tab = await chromium.Open(_served.Url);
        await tab.Page.HoverAsync(".chart");

        await tab.Shows("#hint:visible", "observation 2,000 estimate 2.0 <i>s 95% interval 1.5 to 2.5 <i>s values 0.0 to 20.0 <i>s");
        await tab.Page.HoverAsync("h1");
        await tab.Has("#hint:visible", 0);
    }

    [Fact]
    public async Task Page_WhileTheRunIsStuck_SaysWhyInPlaceOfLive()
    {
        await using var tab = await chromium.Open(_served.Url);

        _served.Board.Health.Report(RunPart.Input, "No broker answers.");

        await tab.Shows("#connection, #notice", "stuck", "No broker answers.");
    }

    [Fact]
    public async Task Page_OnAPhone_FitsAndFollowsTheColourScheme()
    {
        _served.Board.Publish(Result(new string('w', 150), status: Status.Drifting));
        _served.Board.Publish(Result(new string('w', 150), 5, seen: 2000));
        await using var tab = await chromium.Open(_served.Url, width: 340, ColorScheme.Dark);

        Assert.Equal("rgb(106, 165, 255)", await tab.Style("svg polygon", "fill"));
        Assert.Equal("rgb(15, 19, 25)", await tab.Style("body", "background-color"));
        Assert.False(await tab.ScrollsSideways());

        await tab.Page.EmulateMediaAsync(new() { ColorScheme = ColorScheme.Light });
        Assert.Equal("rgb(31, 98, 216)", await tab.Style("svg polygon", "fill"));
    }
}
