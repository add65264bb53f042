using System.IO.Pipes;
using System.Text;

namespace Regen.Connectors.Tests.Reading;

/// <summary>Pipes and growing files. A read that wrongly waits is ended by the deadline, and fails.</summary>
public sealed class LiveTests : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("regen-live-");
    private readonly CancellationTokenSource _deadline = new(TimeSpan.FromSeconds(60));
    private readonly List<string> _warnings = [];

    private string Log => Path.Combine(_folder.FullName, "waits.csv");

    public void Dispose()
    {
        _deadline.Dispose();
        _folder.Delete(recursive: true);
    }

    [Theory]
    [InlineData("", "{0}\n", null)]
    [InlineData("wait\r\n", "{0}\r\n", null)]
    [InlineData("time,wait\n", "174199677{0},{0}\n", null)]
    [InlineData("procs --cpu--\n r  b  us\n", " {0}  0  12\n", "r")]
    [InlineData("", "{{\"wait\":{0}}}\n", null)]
    [InlineData("[", "{{\"wait\":{0}}},", null)]
    public void Read_Pipe_GivesEachRowBeforeTheNextIsWritten(string start, string line, string? value)
    {
        using var writer = new AnonymousPipeServerStream(PipeDirection.Out);
        using var pipe = new AnonymousPipeClientStream(PipeDirection.In, writer.ClientSafePipeHandle);
        using var reader = MeasurementReader.Open(pipe, new() { Live = true, Value = value });
        writer.Write(Encoding.ASCII.GetBytes(start));
        for (var i = 1; i <= 3; i++)
        {
            writer.Write(Encoding.ASCII.GetBytes(string.Format(null, line, i)));
            Assert.Equal([i], Take(reader, 1));
        }

        using var soon = new CancellationTokenSource(20);
        Assert.Throws<OperationCanceledException>(() => reader.Read(soon.Token));
        writer.Dispose();
    }

    [Fact]
    public void Read_HalfWrittenLine_WaitsForItsEnd()
    {
        File.WriteAllText(Log, "time,wait\n1,5\n2,12");
        using var reader = Follow();
        Assert.Equal([5], Take(reader, 1));
        File.AppendAllText(Log, "3.5\n");
        Assert.Equal([123.5], Take(reader, 1));
    }

    [Theory]
    [InlineData("")]
    [InlineData("time,wait\n")]
    public void Read_FileWithNoRowsYet_WaitsForThem(string text)
    {
        File.WriteAllText(Log, text);
        using var reader = Follow();
        using var soon = new CancellationTokenSource(150);
        Assert.Throws<OperationCanceledException>(() => reader.Read(soon.Token));
        File.Move(Log, Log + ".1");
        File.WriteAllText(Log, "time,wait\n1,5\n");
        Assert.Equal([5], Take(reader, 1));
    }

    [Theory]
    [InlineData("3,6\n")]
    [InlineData("time,wait\n3,6\n# longer than the file was before it was emptied\n")]
    public void Read_Truncated_StartsAgainAndDropsTheHalfLine(string then)
    {
        File.WriteAllText(Log, "time,wait\n1,5\n2,12");
        using var reader = Follow();
        Assert.Equal([5], Take(reader, 1));
        File.WriteAllText(Log, then);
        var batch = reader.Read(_deadline.Token)!;
        Assert.Equal([6], batch.Values.ToArray());
        Assert.True(batch.FollowsGap);
        Assert.Contains("truncated", Assert.Single(_warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("3,7\n")]
    [InlineData("time,wait\n3,7\n")]
    [InlineData("wait,host,time\n7,a,3\n")]
    public void Read_Rotated_FinishesTheOldFileFirst(string then)
    {
        File.WriteAllText(Log, "time,wait\n1,5\n");
        using var reader = Follow();
        Assert.Equal([5], Take(reader, 1));
        File.Move(Log, Log + ".1");
        File.WriteAllText(Log, "");
        File.AppendAllText(Log + ".1", "2,6\n");
        File.AppendAllText(Log, then);
        Assert.Equal([6, 7], Take(reader, 2));
    }

    [Theory]
    [InlineData(true, new[] { 6.0, 7 })]
    [InlineData(false, new[] { 7.0 })]
    public void Resume_RotatedMeanwhile_FindsTheOldFileIfItIsThere(bool kept, double[] expected)
    {
        File.WriteAllText(Log, "time,wait\n1,5\n");
        byte[] position;
        using (var first = Follow())
        {
            Take(first, 1);
            position = first.Position();
        }

        File.AppendAllText(Log, "2,6\n");
        File.Move(Log, kept ? Log + ".1" : Path.Combine(_folder.FullName, "gone"));
        File.WriteAllText(Log, "3,7\n");
        using var reader = Follow();
        reader.Resume(position);
        Assert.Equal(expected, Take(reader, expected.Length));
        Assert.Contains(kept ? "rotated" : "not the file", _warnings[0], StringComparison.Ordinal);
    }

    [Fact]
    public void Read_FollowingNewestFirst_IsRefused()
    {
        File.WriteAllText(Log, "time,wait\n2025-03-03,1\n2025-03-02,2\n2025-03-01,3\n");
        using var reader = Follow();
        Assert.Contains("newest first", Assert.Throws<InputException>(() => Take(reader, 1)).Message, StringComparison.Ordinal);
    }

    private MeasurementReader Follow()
    {
        var reader = MeasurementReader.Open(Log, new() { Follow = true });
        reader.Warning += _warnings.Add;
        return reader;
    }

    private List<double> Take(MeasurementReader reader, int count)
    {
        var values = new List<double>();
        while (values.Count < count)
        {
            values.AddRange(reader.Read(_deadline.Token)!.Values);
        }

        return values;
    }
}
