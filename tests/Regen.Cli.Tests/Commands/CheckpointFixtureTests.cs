using System.Runtime.CompilerServices;

namespace Regen.Cli.Tests.Commands;

/// <summary>
/// A checkpoint of a whole watch, saved during an incident, with its place in a file. To write the current format's, run this test with
/// REGEN_WRITE_FIXTURES=1. Never rewrite that of a released format.
/// </summary>
public sealed class CheckpointFixtureTests
{
    private const int Saved = 4_500;
    private const int All = 7_000;

    [Fact]
    public void Format3_ResumedDuringAnIncident_ClearsItUnderTheSameIdsAndCountsEachRowOnce()
    {
        using var folder = new TempFolder();
        var writes = Environment.GetEnvironmentVariable("REGEN_WRITE_FIXTURES") == "1";
        var fixture = Path.Combine(writes ? SourceFolder() : AppContext.BaseDirectory, "Fixtures", "v3-watch");
        if (writes)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(fixture)!);
            File.WriteAllLines(fixture + ".txt", Events(Watch(folder, Saved, "events"), "fired"));
            File.Copy(folder["state"], fixture + ".regen", overwrite: true);
        }

        File.Copy(fixture + ".regen", folder["state"], overwrite: true);
        var resumed = Watch(folder, All, "events");
        var results = Watch(folder, All, "json").Results.ToDictionary(result => result.Text("statistic")!);

        var fired = File.ReadAllLines(fixture + ".txt");
        Assert.Equal(2, fired.Length);
        Assert.Equal(fired, Events(resumed, "cleared"));
        Assert.Empty(Events(resumed, "fired").Except(fired));
        Assert.Equal(All, results["mean"].Number("seen"));
        Assert.Equal(Enumerable.Range(0, All).Average(Milliseconds), results["mean"].Number("overall"), 1e-6);
        Assert.Equal(500.0 / All, results["errors"].Number("overall"), 1e-9);
        Assert.Equal(1, results["rate"].Number("overall"), 1e-3);
    }

    private static bool IsInIncident(int row) => row is >= 4_000 and < 5_000;

    private static int Milliseconds(int row) => (row * row % 101) + (IsInIncident(row) ? 1_000 : 0);

    private static string[] Events(Outcome run, string kind) =>
        [.. run.Results.Where(news => news.Text("event") == kind).Select(news => $"{news.Text("rule")} {news.Text("id")}").Order()];

    private static Outcome Watch(TempFolder folder, int rows, string format)
    {
        var lines = Enumerable.Range(0, rows)
            .Select(row => $"{1_700_000_000 + row},/pay,{(IsInIncident(row) && row % 2 == 0 ? 500 : 200)},{Milliseconds(row)}\n");
        var file = folder.Write("requests.csv", "time,route,status,ms\n" + string.Concat(lines));
        return InProcess.Run([
            "watch", file, "--time", "time", "--key", "route", "--value", "ms", "--errors", "status>=500", "--stat", "mean,p95,errors,rate",
            "--alert", "p95>500", "--alert", "errors>5%", "--alert", "silent",
            "--checkpoint", folder["state"], "--format", format]).Succeeded();
    }

    private static string SourceFolder([CallerFilePath] string source = "") => Path.Combine(Path.GetDirectoryName(source)!, "..");
}
