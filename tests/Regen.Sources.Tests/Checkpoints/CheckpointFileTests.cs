namespace Regen.Connectors.Tests.Checkpoints;

public sealed class CheckpointFileTests : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("regen-test-");

    private string State => Path.Combine(_folder.FullName, "state");

    public void Dispose() => _folder.Delete(recursive: true);

    [Fact]
    public void Read_NothingSaved_IsNull()
    {
        using var file = new CheckpointFile(State);

        Assert.Null(file.Load());
    }

    [Fact]
    public void Write_OverOldStateAndAnOldDraft_LeavesOnlyTheNewState()
    {
        File.WriteAllText(State + ".tmp", "half a checkpoint from a run that was killed");
        using (var file = new CheckpointFile(State))
        {
            file.Save([1, 2, 3]);
            file.Save([4]);
            Assert.Equal([4], file.Load());
        }

        Assert.Equal("state", Assert.Single(_folder.GetFiles()).Name);
    }

    [Fact]
    public void Write_Fails_KeepsTheOldState()
    {
        using var file = new CheckpointFile(State);
        file.Save([1]);
        Directory.CreateDirectory(State + ".tmp");

        Assert.Contains(State, Assert.Throws<CheckpointException>(() => file.Save([2])).Message, StringComparison.Ordinal);
        Assert.Equal([1], file.Load());
    }

    [Fact]
    public void Write_WhileTheOldFileIsOpen_NeverChangesItsBytes()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows does not rename over an open file.");
        using var file = new CheckpointFile(State);
        file.Save([1]);
        using var old = File.OpenRead(State);

        file.Save([2]);

        Assert.Equal(1, old.ReadByte());
        Assert.Equal([2], file.Load());
    }

    [Fact]
    public void Write_ThroughALink_KeepsTheLinkAndThePermissions()
    {
        if (OperatingSystem.IsWindows())
        {
            Assert.Skip("Links and modes are those of Unix.");
            return;
        }

        File.WriteAllBytes(State, [1]);
        File.SetUnixFileMode(State, UnixFileMode.UserRead | UnixFileMode.UserWrite);
        using var file = new CheckpointFile(File.CreateSymbolicLink(State + "-link", State).FullName);

        file.Save([2]);

        Assert.Equal([2], File.ReadAllBytes(State));
        Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(State));
    }

    [Fact]
    public void Constructor_InUse_IsRefusedUntilTheFirstUserEnds()
    {
        using (new CheckpointFile(State))
        {
            Assert.Contains(
                "another process", Assert.Throws<CheckpointException>(() => new CheckpointFile(State)).Message, StringComparison.Ordinal);
            Assert.Throws<CheckpointException>(() => new CheckpointFile(State));
        }

        using var second = new CheckpointFile(State);
        Assert.Null(second.Load());
    }

    [Theory]
    [InlineData("", "is a folder")]
    [InlineData("absent/state", "does not exist")]
    public void Constructor_UnusablePlace_SaysWhy(string path, string reason) => Assert.Contains(
        reason, Assert.Throws<CheckpointException>(() => new CheckpointFile(Path.Combine(_folder.FullName, path))).Message,
        StringComparison.Ordinal);
}
