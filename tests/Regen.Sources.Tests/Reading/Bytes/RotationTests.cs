using System.Collections.Concurrent;
using System.IO.Compression;
using System.Text;

namespace Regen.Connectors.Tests.Reading.Bytes;

/// <summary>
/// A followed file that is not there, or is rotated while nobody reads it. Every row is read once, or a warning says otherwise.
/// </summary>
public sealed class RotationTests : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("regen-rotation-");
    private readonly CancellationTokenSource _deadline = new(TimeSpan.FromSeconds(60));
    private readonly ConcurrentQueue<string> _warnings = [];
    private DateTime _written = new(2025, 3, 1, 0, 0, 0, DateTimeKind.Utc);
    private bool _sawGap;

    private string Log => In("app.log");

    public void Dispose()
    {
        _deadline.Dispose();
        _folder.Delete(recursive: true);
    }

    [Theory]
    [InlineData("app.log.4", "app.log.3", "app.log.2", "app.log.1")]
    [InlineData("app.log.4.gz", "app.log.3.gz", "app.log.2.gz", "app.log.1")]
    [InlineData("app.log.1", "app.log.2", "app.log.3", "app.log.4")]
    [InlineData("app.log-20250228", "app.log-20250301", "app.log-20250302.gz", "app.log-20250303")]
    [InlineData("app-2025-02-28.log", "app-2025-03-01.log", "app-2025-03-02.log", "app-2025-03-03.log")]
    public void Resume_AfterSeveralRotations_ReadsEachFileOnceAndInOrder(string older, string ours, string second, string third)
    {
        var position = PositionAfter("ms\n1\n");
        Write(older, "ms\n-1\n");
        Write(ours, "ms\n1\n2\n");
        Write(second, "ms\n3\n");
        Write(third, "4\n");
        Write("app-errors.log", "ms\n-2\n");
        Write("app.log.state", "ms\n-3\n");
        Write("app.log", "ms\n5\n");

        using var reader = Follow(position);

        Assert.Equal([2, 3, 4, 5], Take(reader, 4));
        Assert.False(_sawGap);
        Assert.DoesNotContain(_warnings, warning => warning.Contains("missed", StringComparison.Ordinal));
    }

    [Fact]
    public void Resume_StoppedInTheMiddleFile_CarriesOnFromThere()
    {
        var position = PositionAfter("ms\n1\n");
        Write("app.log.2", "ms\n1\n");
        Write("app.log.1", "ms\n2\n");
        Write("app.log", "ms\n3\n");
        using (var second = Follow(position))
        {
            Assert.Equal([2], Take(second, 1));
            position = second.Position();
        }

        using var third = Follow(position);
        Assert.Equal([3], Take(third, 1));
    }

    [Theory]
    [InlineData(null, "'app.log.1'")]
    [InlineData("app.log.1.zst", "'app.log.1.zst'")]
    public void Resume_MiddleFileGoneOrUnreadable_NamesItAndMarksAGap(string? middle, string named)
    {
        var position = PositionAfter("ms\n1\n");
        Write("app.log.2", "ms\n1\n2\n");
        Write(middle ?? "elsewhere", "ms\n3\n");
        Write("app.log", "ms\n4\n");

        using var reader = Follow(position);

        Assert.Equal([2, 4], Take(reader, 2));
        Assert.True(_sawGap);
        Assert.Contains(_warnings, warning => warning.Contains($"{named} were missed", StringComparison.Ordinal));
    }

    [Fact]
    public void Read_RotatedTwiceBetweenReads_ReadsTheMiddleFile()
    {
        File.WriteAllText(Log, "ms\n1\n");
        using var reader = Follow();
        Assert.Equal([1], Take(reader, 1));

        File.Move(Log, In("app.log.2"));
        File.SetLastWriteTimeUtc(In("app.log.2"), _written);
        File.WriteAllText(In("app.log.1"), "ms\n2\n");
        File.WriteAllText(Log, "ms\n3\n");

        Assert.Equal([2, 3], Take(reader, 2));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Resume_RotatedAgainWhileCatchingUp_ReadsThoseFilesToo(bool byCopy)
    {
        var position = PositionAfter("ms\n1\n");
        Write("app.log.1", "ms\n1\n2\n");
        Write("app.log", "ms\n3\n");
        using var reader = Follow(position);
        Assert.Equal([2], Take(reader, 1));

        File.Move(In("app.log.1"), In("app.log.3"));
        (byCopy ? File.Copy : (Action<string, string>)File.Move)(Log, In("app.log.2"));
        File.SetLastWriteTimeUtc(In("app.log.2"), _written);
        Write("app.log.1", "ms\n4\n");
        Write("app.log", "ms\n5\n");

        Assert.Equal([3, 4, 5], Take(reader, 3));
    }

    [Fact]
    public void Read_CopiedAndTruncated_FinishesTheCopy()
    {
        File.WriteAllText(Log, "ms\n1\n2");
        using var reader = Follow();
        Assert.Equal([1], Take(reader, 1));

        Write("app.log.1", "ms\n1\n25\n3\n");
        File.WriteAllText(Log, "4\n");

        Assert.Equal([25, 3, 4], Take(reader, 3));
        Assert.False(_sawGap);
    }

    [Fact]
    public void Read_WrittenToTheOldFileLate_SaysHowMuchWasMissed()
    {
        File.WriteAllText(Log, "ms\n1\n");
        using var reader = Follow();
        Assert.Equal([1], Take(reader, 1));
        File.Move(Log, In("app.log.1"));
        File.WriteAllText(Log, "2\n");
        Assert.Equal([2], Take(reader, 1));

        File.AppendAllText(In("app.log.1"), "8\n9\n");

        Assert.True(SpinWait.SpinUntil(
            () => _warnings.Any(warning => warning.StartsWith("4 bytes were written late", StringComparison.Ordinal)), 60_000));
    }

    [Fact]
    public void Read_NoFileOrFolderYet_SaysSoOnceAndWaits()
    {
        var path = In("later/app.log");
        using var reader = MeasurementReader.Open(path, new() { Follow = true });
        List<string?> problems = [];
        reader.Warning += _warnings.Enqueue;
        reader.Waiting += problems.Add;
        using var soon = new CancellationTokenSource();
        reader.Waiting += _ => soon.CancelAfter(200);
        Assert.Throws<OperationCanceledException>(() => reader.Read(soon.Token));

        Directory.CreateDirectory(In("later"));
        File.WriteAllText(path, "ms\n1\n");

        Assert.Equal([1], Take(reader, 1));
        Assert.Equal([$"There is no file '{path}'. Waiting for it.", null], problems);
        Assert.Equal(problems[0], Assert.Single(_warnings));
    }

    private string In(string name) => Path.Combine(_folder.FullName, name);

    /// <summary>Writes a file a minute after the one before.</summary>
    private void Write(string name, string text)
    {
        using (var file = new FileStream(In(name), FileMode.Create, FileAccess.Write, FileShare.ReadWrite))
        using (var stream = name.EndsWith(".gz", StringComparison.Ordinal) ? new GZipStream(file, CompressionMode.Compress) : (Stream)file)
        {
            stream.Write(Encoding.UTF8.GetBytes(text));
        }

        File.SetLastWriteTimeUtc(In(name), _written = _written.AddMinutes(1));
    }

    private byte[] PositionAfter(string text)
    {
        Write("app.log", text);
        using var reader = Follow();
        Take(reader, 1);
        return reader.Position();
    }

    private MeasurementReader Follow(byte[]? position = null)
    {
        var reader = MeasurementReader.Open(Log, new() { Follow = true });
        reader.Warning += _warnings.Enqueue;
        if (position is not null)
        {
            reader.Resume(position);
        }

        return reader;
    }

    private List<double> Take(MeasurementReader reader, int count)
    {
        var values = new List<double>();
        while (values.Count < count)
        {
            var batch = reader.Read(_deadline.Token)!;
            _sawGap |= batch.FollowsGap;
            values.AddRange(batch.Values);
        }

        return values;
    }
}
