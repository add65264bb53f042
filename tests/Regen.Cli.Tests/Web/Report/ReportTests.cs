using System.Globalization;
using System.Text.RegularExpressions;
using Regen.Models;

namespace Regen.Cli.Tests.Web;

[Collection(nameof(Chromium))]
public sealed class ReportTests(Chromium chromium) : IDisposable
{
    private const string Growth = "The interval as the data grew", Bootstrap = "The bootstrap distribution against the normal";
    private const string Path = "The whole path", Cuts = "The cuts, close up", Lengths = "Block lengths";

    private static readonly string Waits = Lines(Model.MM1(0.5).Values(5000, seed: 1));
    private static readonly string Levels = Lines(Model.AR1(0.6).Values(3000, seed: 1));

    private readonly TempFolder _folder = new();

    private string File => _folder["report.html"];

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Report_AtAnAtom_HasItsFiguresAndTrustsASteadyQueue()
    {
        var html = Report("", Waits);

        Assert.Equal([Path, Growth, Bootstrap, Cuts, Lengths], Figures(html));
        Assert.Contains("You can trust this interval.", html);
    }

    [Theory]
    [InlineData("")]
    [InlineData("--constant-floor")]
    [InlineData("--whole-path")]
    public void Report_AtAPseudoAtom_AddsTheFit(string flags) =>
        Assert.Equal(
            [Path, Growth, Bootstrap, Cuts, Lengths, "The transition density and the chosen set", "Expected blocks against radius"],
            Figures(Report(flags, Levels)));

    [Theory]
    [InlineData("")]
    [InlineData("--atom pseudo --stat mean,p90,variance,gini,above:1")]
    [InlineData("--every 700 --window 1000 --alert mean>0.1")]
    [InlineData("--method percentile")]
    [InlineData("--method normal --atom 0 --stat per-cycle")]
    public void Report_AnyOptions_ChangesNoResult(string flags)
    {
        var input = "k,v\n" + string.Concat(Waits.Split('\n').Select((line, i) => $"{i % 3 / 2},{line}\n"));
        var command = $"analyze --key k --value v --format json {flags}";

        var (plain, reported) = (InProcess.Run(command, input), InProcess.Run(
            [.. command.Split(' ', StringSplitOptions.RemoveEmptyEntries), "--report", File], input));

        Assert.NotEmpty(plain.Results);
        Assert.Equal((plain.ExitCode, plain.Output), (reported.ExitCode, reported.Output));
        Assert.Equal(2, Figures(System.IO.File.ReadAllText(File)).Count(title => title == Path));
    }

    [Theory]
    [InlineData("7", "There are too few blocks for an interval.")]
    [InlineData("zeros", "There is no interval to give.")]
    [InlineData("overload", "Do not trust this result.")]
    [InlineData("gaps", "50% of the values were missing")]
    public void Report_TroubledInput_SaysHowFarToTrustIt(string input, string advice)
    {
        var html = Report("--atom 0", input switch
        {
            "zeros" => Lines(new double[500]),
            "overload" => Waits + Lines(Enumerable.Range(1, 900).Select(i => (double)i)),
            "gaps" => Waits.Replace("\n", "\nNaN\n"),
            _ => input,
        });

        Assert.Contains(advice, html);
        Assert.DoesNotMatch("You can trust|NaN|cannot be drawn", html);
    }

    [Fact]
    public void Report_UnitInTheColumnsName_IsOnTheEstimateTheIntervalAndTheAxis()
    {
        var html = Report("", "wait_ms\n" + Waits);

        Assert.Matches(@"<b>[\d.]+ ms</b> <span>95% interval [\d.]+ to [\d.]+ ms</span>", html);
        Assert.Contains("""<small class="unit">ms</small>""", html);
    }

    [Fact]
    public void Report_ThousandsOfKeys_IsBoundedAndDrawsTheTroubledOneThatCameLast()
    {
        var input = "k,v\n" + string.Concat(Enumerable.Range(0, 3000).Select(i => $"key{i},0\n"))
            + string.Concat(Enumerable.Repeat("last,1\n", 200));

        var html = Report("--key k --atom 0", input);

        Assert.Equal(500, Regex.Count(html, "<tr><td>"));
        Assert.Equal(12, Regex.Count(html, "id=\"series-"));
        Assert.Contains("id=\"series-1\"><h2><bdi>last</bdi>", html);
        Assert.InRange(html.Length, 1, 300_000);
    }

    [Fact]
    public void Report_ResumedFromACheckpoint_DrawsNoPathThatItDidNotSee()
    {
        string[] command = ["analyze", _folder.Write("waits.csv", Waits), "--checkpoint", _folder["state"], "--report", File];
        InProcess.Run(command).Succeeded();
        System.IO.File.AppendAllText(_folder["waits.csv"], Waits);

        InProcess.Run(command).Succeeded();

        Assert.Equal([Bootstrap], Figures(System.IO.File.ReadAllText(File)));
    }

    [Theory]
    [InlineData("missing/report.html", "its folder does not exist")]
    [InlineData("", "it is a folder")]
    [InlineData("waits.csv", "would overwrite a file which is not a web page")]
    public void Report_BadPlace_IsRefusedBeforeReading(string name, string reason)
    {
        var outcome = InProcess.Run(["analyze", _folder.Write("waits.csv", Waits), "--report", _folder[name]]);

        Assert.Equal((1, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains(reason, outcome.Error);
        Assert.Equal(Waits, System.IO.File.ReadAllText(_folder["waits.csv"]));
    }

    [Fact]
    public void Report_RunThatFails_LeavesAnOldReportAndMakesNoNewOne()
    {
        _folder.Write("old.html", "old");

        Assert.Equal(1, InProcess.Run(["analyze", "--report", _folder["old.html"]], "").ExitCode);
        Assert.Equal(1, InProcess.Run(["analyze", "--report", File], "").ExitCode);

        Assert.Equal("old", System.IO.File.ReadAllText(_folder["old.html"]));
        Assert.False(System.IO.File.Exists(File));
    }

    [Fact]
    public async Task Report_InABrowser_KeepsAKeyAsTextFitsAPhoneAndFetchesNothing()
    {
        var key = Served.AwkwardKey.Replace("\"", "\"\"");
        Report(
            "--key k", "k,v\nplain,1\n"
                + string.Concat(Levels.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => $"\"{key}\",{line}\n")));

        await using var tab = await chromium.Open(new Uri(File), width: 360);

        Assert.Equal(
            [Served.AwkwardKey, "plain"], (await tab.Page.Locator("section[id] h2").AllTextContentsAsync()).Order(StringComparer.Ordinal));
        Assert.Contains(Served.AwkwardKey, await tab.Page.Locator("td a").AllTextContentsAsync());
        await tab.Has("img, script", 0);
        await tab.Has("figure svg image", 1);
        Assert.False(await tab.ScrollsSideways());
        Assert.Equal([new Uri(File).AbsoluteUri], tab.Requests);
    }

    [Fact]
    public async Task Report_ManySeriesOnAPhone_IsAFewScreensTallWithEachIntervalInView()
    {
        var values = Waits.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Report("--key k --atom 0", "k,v\n" + string.Concat(
            Enumerable.Range(0, 30).SelectMany(k => values[..1000].Select(v => $"queue-{k},{v}ms\n"))));

        await using var tab = await chromium.Open(new Uri(File), width: 360);

        var interval = tab.Page.Locator("tr td:nth-child(4)").First;
        Assert.Matches(@"^[\d.]+ to [\d.]+ s$", await interval.TextContentAsync());
        Assert.InRange((await interval.BoundingBoxAsync()) is { } box ? box.X + box.Width : 0, 1, 360);
        Assert.InRange(await tab.Page.EvaluateAsync<int>("document.documentElement.scrollHeight"), 800, 5 * 800);
        await tab.Has("#series-12 figure:visible", 0);
        await tab.Page.ClickAsync("a[href='#path-12']");
        await tab.Has("#series-12 figure:visible", 1);
    }

    private static string Lines(IEnumerable<double> values) =>
        string.Concat(values.Select(value => value.ToString("0.####", CultureInfo.InvariantCulture) + "\n"));

    private static string[] Figures(string html) => [.. Regex.Matches(html, "<h3>(.*?)</h3>").Select(match => match.Groups[1].Value)];

    private string Report(string flags, string input)
    {
        InProcess.Run(["analyze", "--report", File, .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries)], input).Succeeded();
        return System.IO.File.ReadAllText(File);
    }
}
