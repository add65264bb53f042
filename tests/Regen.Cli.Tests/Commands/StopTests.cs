using System.Diagnostics;
using System.Globalization;
using static Regen.Cli.Tests.Data;

namespace Regen.Cli.Tests.Commands;

public sealed class StopTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("TERM")]
    [InlineData("INT")]
    public void Watch_SignalWhileThePipeIsSilent_PrintsLastResultsSavesAndExitsWithZero(string signal)
    {
        Assert.SkipWhen(
            signal == "INT" && InterruptIsIgnored(), "These tests run in the background of a shell, so their children ignore SIGINT.");
        using var regen = RegenProcess.Start("watch", "--every", "100", "--checkpoint", _folder["state"]);

        // One write of under 512 bytes reaches the tool whole.
        regen.Input.Write(Column(Enumerable.Range(0, 150).Select(i => i % 3.0)));
        regen.WaitUntil(() => regen.Lines.Length == 1);
        regen.Signal(signal);

        Assert.Equal((0, ""), (regen.WaitForExit(), regen.Error));
        Assert.Equal([100, 150], regen.Results.Select(result => result.Number("seen")));
        Assert.True(File.Exists(_folder["state"]));
    }

    [Fact]
    public void Watch_OutputClosedWhileTheInputIsSilent_SavesAndExitsWithZero()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "A closed pipe is not detected on Windows.");
        using var regen = new RegenProcess(["watch", "--every", "100", "--checkpoint", _folder["state"]], closeOutputAfter: 1);

        regen.Input.Write(Column(Waits(150)));

        Assert.Equal((0, ""), (regen.WaitForExit(), regen.Error));
        Assert.True(File.Exists(_folder["state"]));
    }

    [Fact]
    public void Simulate_OutputClosed_StopsLongBeforeItsCount()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "A closed pipe is not detected on Windows.");
        using var regen = new RegenProcess(["simulate", "mm1", "-n", "1e15"], closeOutputAfter: 3);

        Assert.Equal(0, regen.WaitForExit());
        Assert.Equal(3, regen.Lines.Length);
    }

    [Fact]
    public void Analyze_StartedWithoutStandardInput_FailsRatherThanWaits()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Needs a Unix shell.");
        using var regen = Process.Start(
            new ProcessStartInfo(
                "sh", ["-c", "exec \"$0\" \"$1\" analyze <&-", RegenProcess.Host, RegenProcess.Assembly])
            { RedirectStandardError = true });

        var ended = regen.WaitForExit(Wait.Patience);
        regen.Kill();

        Assert.True(ended);
        Assert.Equal(
            (1, "regen: Standard input is closed. Name a file, or pipe data in.\n"), (regen.ExitCode, regen.StandardError.ReadToEnd()));
    }

    private static bool InterruptIsIgnored() => File.Exists("/proc/self/status")
        && (ulong.Parse(
            File.ReadLines("/proc/self/status").First(line => line.StartsWith("SigIgn:", StringComparison.Ordinal))[7..],
            NumberStyles.HexNumber,
            CultureInfo.InvariantCulture) & 2) != 0;
}
