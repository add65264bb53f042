using static Regen.Cli.Tests.Data;

namespace Regen.Cli.Tests.Commands;

/// <summary>No one row may end a <c>watch</c>, or the runs that resume it.</summary>
public sealed class BadRowTests : IDisposable
{
    private const string Csv = "k,v\n";

    private static readonly Dictionary<string, (string Header, string Row)> Faults = new()
    {
        ["long key"] = (Csv, new string('k', 1100) + ",1\n"),
        ["long line"] = (Csv, $"a,{new string('7', 1_200_000)}\n"),
        ["unit among plain numbers"] = (Csv, "a,120ms\n"),
        ["NULs, then text"] = (Csv, new string('\0', 5000) + "garbage\n"),
        ["NULs past the longest line"] = (Csv, new string('\0', 1_200_000) + "\n"),
        ["a field too many"] = (Csv, "a,1,new\n"),
        ["deep JSON"] = ("", $$"""{"k":"a","v":1,"more":{{new string('[', 100)}}{{new string(']', 100)}}}""" + "\n"),
        ["long JSON line"] = ("", $$"""{"k":"a","v":1,"more":"{{new string('x', 1_200_000)}}"}""" + "\n"),
    };

    private readonly TempFolder _folder = new();

    public static TheoryData<string> Kinds => [.. Faults.Keys];

    public void Dispose() => _folder.Dispose();

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Watch_BadRowInAFollowedFile_ReadsOnAndSoDoesARestart(string kind)
    {
        var (header, row) = Faults[kind];
        var good = Rows(Waits(300), (wait, _) => header == Csv ? $"a,{wait}" : (FormattableString)$$"""{"k":"a","v":{{wait}}}""");
        string[] command = ["watch", _folder["in"], "--key", "k", "--value", "v", "--checkpoint", _folder["state"], "--every", "50"];
        File.WriteAllText(_folder["in"], header + good);
        using (var run = new LiveRun([.. command, "--follow"]))
        {
            run.WaitUntil(() => run.Results.Length == 6);
            File.AppendAllText(_folder["in"], row + good);
            run.WaitUntil(() => run.Results.Length == 12);
            Assert.Contains("warning", run.Stop().Succeeded().Error, StringComparison.Ordinal);
        }

        File.AppendAllText(_folder["in"], row + good);
        var resumed = InProcess.Run(command).Succeeded();

        Assert.Equal(900, resumed.Results[^1].Number("seen"));
        Assert.Equal(InProcess.Run(command[..6]).Succeeded().Lines[^1], resumed.Lines[^1]);
    }

    [Fact]
    public void Watch_NewTrailingColumn_ReadsTheKnownOnesAndSoDoesARestart()
    {
        string[] command = ["watch", _folder["in"], "--key", "k", "--value", "v", "--checkpoint", _folder["state"]];
        File.WriteAllText(_folder["in"], Csv + Rows(Waits(300), (wait, _) => $"a,{wait}"));
        InProcess.Run(command).Succeeded();

        foreach (var seen in (int[])[600, 900])
        {
            File.AppendAllText(_folder["in"], Rows(Waits(300), (wait, _) => $"a,{wait},new"));
            Assert.Equal(seen, InProcess.Run(command).Succeeded().Results[^1].Number("seen"));
        }
    }
}
