using System.Text.Json;
using System.Text.RegularExpressions;

namespace Regen.Cli.Tests.Web;

/// <summary>The real tool with <c>--serve</c>, from its input to the browser.</summary>
[Collection(nameof(Chromium))]
public sealed class ServeFlagTests(Chromium chromium)
{
    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Watch_Pipe_ServesWhatItPrintsAndStopsOnASignal()
    {
        // Were this setting obeyed, the server could not start.
        var environment = new Dictionary<string, string> { ["ASPNETCORE_URLS"] = "nonsense", ["ASPNETCORE_PREFERHOSTINGURLS"] = "true" };
        using var regen = new RegenProcess(["watch", "--serve", "0", "--atom", "0", "--every", "100"], environment);
        using var client = Served.NewClient(Address(regen));
        Assert.Equal("ok\n", await client.GetStringAsync("/healthz", Token));

        await regen.Input.WriteAsync("wait\n" + string.Concat(Enumerable.Range(0, 100).Select(i => $"{i % 2 * (i % 7)}\n")));
        regen.WaitUntil(() => regen.Lines.Length == 1);

        Assert.Equal($"[{regen.Lines[0]}]", await client.GetStringAsync("/results", Token));
        Assert.Contains(
            $"regen_lower{{series=\"wait\",statistic=\"mean\"}} {regen.Results[0].GetProperty("lower")}\n",
            await client.GetStringAsync("/metrics", Token));
        regen.Signal("TERM");
        Assert.Equal(0, regen.WaitForExit());
    }

    [Fact]
    public async Task Watch_KeyThatExpires_LeavesThePage()
    {
        using var regen = RegenProcess.Start(
            "watch", "--serve", "0", "--key", "k", "--value", "v", "--every", "100ms", "--expire-after", "1s");
        await using var tab = await chromium.Open(Address(regen));
        var line = JsonSerializer.Serialize(new { k = Served.AwkwardKey, v = 1 });

        var shown = tab.Shows(".card h2", Served.AwkwardKey);
        while (await Task.WhenAny(shown, Task.Delay(100, Token)) != shown)
        {
            await regen.Input.WriteLineAsync(line);
        }

        await shown;
        await tab.Has("#cards .card", 0);
        regen.Input.Close();
        await tab.Shows("#connection", "ended");
        Assert.Equal(0, regen.WaitForExit());
    }

    [Fact]
    public async Task Demo_Page_AddsTheTrueValueAndTheTextbookBand()
    {
        using var regen = RegenProcess.Start("demo", "--serve", "0", "--duration", "5m");
        await using var tab = await chromium.Open(Address(regen));

        await tab.Has(".legend li:has-text('true value 4')", 1);
        await tab.Has(".legend li:text-is('textbook interval')", 1);
    }

    [Theory]
    [InlineData("watch --serve 0")]
    [InlineData("demo --serve 0 --duration 1ms")]
    public void Run_InAScript_EndsByItself(string command) =>
        Assert.Contains("http://127.0.0.1:", InProcess.Run(command, "1\n2\n").Succeeded().Error);

    [Fact]
    public void Watch_BadOrTakenPort_IsAClearError()
    {
        using var taken = new Served();

        var (bad, busy) = (InProcess.Run("watch --serve http", "1\n"), InProcess.Run($"watch --serve {taken.Url.Port}", "1\n"));

        Assert.Equal((2, 1), (bad.ExitCode, busy.ExitCode));
        Assert.StartsWith("regen: --serve: 'http' is not a port", bad.Error);
        Assert.Contains("the port is in use", busy.Error);
    }

    [Fact]
    public async Task Analyze_WithoutAReport_LoadsNoWebOrChartAssembly()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "This test reads /proc.");
        using var regen = RegenProcess.Start("analyze", "--every", "2", "--format", "json");
        await regen.Input.WriteAsync(string.Concat(Enumerable.Repeat("1\n0\n", 100)));
        regen.WaitUntil(() => regen.Lines.Length > 0);

        var loaded = await File.ReadAllTextAsync($"/proc/{regen.Id}/maps", Token);

        Assert.Contains("Regen.Core.dll", loaded);
        Assert.DoesNotMatch(@"OxyPlot|Microsoft\.AspNetCore", loaded);
    }

    private static Uri Address(RegenProcess regen)
    {
        regen.WaitUntil(() => regen.Error.Contains("http://"));
        return new Uri(Regex.Match(regen.Error, @"http://127\.0\.0\.1:\d+/").Value);
    }
}
