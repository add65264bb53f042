using System.Net;
using System.Text.RegularExpressions;

namespace Regen.Cli.Tests.Web;

public sealed class VerdictTests : IDisposable
{
    // They are scaled to average exactly 1, so any interval for their mean holds 1.001 too.
    private static readonly double[] Unscaled = Data.Waits(20_000);
    private static readonly string Waits = Data.Column(Unscaled.Average() is var mean ? Unscaled.Select(wait => wait / mean) : []);

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("--require mean<0.5", 3, "fail", "Failed (exit code 3).", "Requirement failed: mean<0.5 on value.")]
    [InlineData("--alert mean>0.5", 3, "fail", "Failed (exit code 3).", "Alert: mean>0.5 on value.")]
    [InlineData("--require mean<1.001", 4, "undecided", "Undecided (exit code 4)", "Requirement undecided: mean<1.001 on value.")]
    [InlineData("--require mean<2", 0, "pass", "Passed (exit code 0): every requirement is met.", "")]
    public void ReportAndMarkdown_OpenWithWhatTheExitCodeSays(string flags, int code, string hue, string headline, string reason)
    {
        var outcome = InProcess.Run($"analyze --format markdown --report {_folder["r.html"]} {flags}", Waits);

        var top = Regex.Match(File.ReadAllText(_folder["r.html"]), "</header>\\s*<div id=\"verdict\" class=\"note (\\w+)\">(.*?)</div>");
        Assert.Equal((code, hue), (outcome.ExitCode, top.Groups[1].Value));
        Assert.StartsWith($"**{headline}", outcome.Output);
        Assert.All(
            [WebUtility.HtmlDecode(top.Groups[2].Value), outcome.Output.Split('|')[0].Replace("\\", "")],
            opening => Assert.All([headline, reason], part => Assert.Contains(part, opening)));
    }

    [Theory]
    [InlineData("--strict", "")]
    [InlineData("--stat correlation:1 --max-retained-values 300", "**Incomplete (exit code 1)")]
    public void Markdown_OfARunThatFails_ClaimsNoPass(string flags, string start)
    {
        var rows = $"k,v\n{Data.Rows(Data.Waits(1000), (wait, i) => $"{(i % 5 == 4 ? "quiet" : "busy")},{wait}")}quiet,oops\n";

        var outcome = InProcess.Run($"analyze --key k --value v --format markdown --alert mean>50 {flags}", rows);

        Assert.Equal(1, outcome.ExitCode);
        Assert.StartsWith(start, outcome.Output);
        Assert.DoesNotContain("exit code 0", outcome.Output);
    }

    [Fact]
    public void Markdown_OfAnIncidentThatIsOver_ListsItAndClaimsNoPass()
    {
        var rows = Data.Column(Data.Waits(3600).Select((wait, second) => wait + (second is >= 1200 and < 1800 ? 900 : 50)));

        var outcome = InProcess.Run("analyze --format markdown --alert mean>200 --spacing 1s", rows).Succeeded();

        Assert.Equal(["**Exit code 0, but an alert has fired: see the incidents.**", "Incidents: 1 over."], outcome.Lines[..2]);
        Assert.StartsWith(@"- Cleared: mean\>200 on value, from ", outcome.Lines[2]);
    }

    [Fact]
    public void ReportAndMarkdown_WithNothingAsked_ClaimNoPass()
    {
        var outcome = InProcess.Run($"analyze --format markdown --report {_folder["r.html"]}", Waits);

        Assert.StartsWith("| ", outcome.Output);
        Assert.Contains("class=\"note muted\"><p><b>Nothing was checked", File.ReadAllText(_folder["r.html"]));
    }
}
