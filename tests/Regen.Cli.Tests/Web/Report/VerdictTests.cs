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

    [Fact]
    public void ReportAndMarkdown_WithNothingAsked_ClaimNoPass()
    {
        var outcome = InProcess.Run($"analyze --format markdown --report {_folder["r.html"]}", Waits);

        Assert.StartsWith("| ", outcome.Output);
        Assert.Contains("class=\"note muted\"><p><b>Nothing was checked", File.ReadAllText(_folder["r.html"]));
    }
}
