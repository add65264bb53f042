using System.Text;
using Regen.Streaming;
using static Regen.Connectors.Tests.Reading.Input;

namespace Regen.Connectors.Tests.Reading;

public sealed class ReadPositionTests
{
    /// <summary>The text that the stored position was taken at the end of. What follows it reads right only with what it showed.</summary>
    private const string Before =
        "Waits\n\ndate;queue;wait\n14/03/2025 10:00;a;950,5 ms\n14/03/2025 10:01;b;NA\n14/03/2025 10:02;a;oops\n14/03/2025 10:03;a;2 s\n";
    private const string After = "date;queue;wait\n01/04/2025 10:00;a;1,250 s\n01/04/2025 10:01;b;oops\n";

    private static readonly ReadOptions Options = new() { Value = "wait", Key = "queue", NeedsTime = true };

    [Fact]
    public void Resume_AfterAnyBatch_GivesTheRestOfAnUnbrokenRead()
    {
        for (var seed = 0; seed < 60; seed++)
        {
            var table = new RandomTable(seed, mostRows: 500);
            using var first = MeasurementReader.Open(new ChunkedStream(table.Bytes, seed, 200), table.Options);
            var stops = new List<(int Rows, byte[] Position)> { (0, first.Position()) };
            while (first.Read(TestContext.Current.CancellationToken) is { } batch)
            {
                stops.Add((stops[^1].Rows + batch.Count, first.Position()));
            }

            foreach (var (rows, position) in new[] { stops[0], stops[1], stops[stops.Count / 2], stops[^1] })
            {
                var rest = Resume(table.Bytes, position, table.Options);
                Assert.Equal(table.Rows.Skip(rows), rest.Rows);
                Assert.Equal((first.Skipped, first.Column), (rest.Skipped, rest.Column));
            }
        }
    }

    [Theory]
    [InlineData("table")]
    [InlineData("newest first")]
    [InlineData("pairs")]
    [InlineData("array")]
    [InlineData("prometheus")]
    public void Resume_InTheMiddleOfALongInput_GivesTheRest(string form)
    {
        const int Count = MeasurementBatch.Capacity + 500;
        var bytes = Encoding.ASCII.GetBytes(form switch
        {
            "table" => Lines(Count, i => $"{i}\r"),
            "newest first" => "timestamp,value\n" + Lines(Count, i => $"{1_741_996_770 - i},{Count - 1 - i}"),
            "pairs" => Lines(Count, i => $"queue=a lag={i}"),
            "array" => $"{{\"rows\":[{Lines(Count, i => $"{i},")}]}}",
            _ => $"{{\"data\":{{\"result\":[{{\"metric\":{{}},\"values\":[{Lines(Count, i => $"[{i},\"{i}\"],")}]}}]}}}}",
        });
        using var first = MeasurementReader.Open(new MemoryStream(bytes));
        var rows = first.Read(TestContext.Current.CancellationToken)!.Count;
        Assert.InRange(rows, 1, Count - 1);
        Assert.Equal(Enumerable.Range(rows, Count - rows).Select(i => (double)i), Resume(bytes, first.Position(), new()).Values);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Resume_StoredVersion_CarriesAllThatWasLearned(int version)
    {
        var stored = File.ReadAllBytes(Path.Combine(AppContext.BaseDirectory, "Fixtures", $"read-position-v{version}.bin"));
        var rest = Resume(Encoding.UTF8.GetBytes(Before + After), stored, Options);
        Assert.Equal([1.25, double.NaN], rest.Values);
        Assert.Equal(new DateTimeOffset(2025, 4, 1, 10, 0, 0, TimeSpan.Zero), rest.Times[0]);
        Assert.Equal(("s", 3), (rest.Unit, rest.Skipped));
        Assert.StartsWith("Line 10:", Assert.Single(rest.Warnings), StringComparison.Ordinal);
        Assert.Equal(rest.Rows, Resume(Encoding.UTF8.GetBytes(Before + After), PositionAfter(Before, Options), Options).Rows);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(999)]
    public void Resume_FileChangedAtEitherEnd_IsNoticedAndReadAgain(int changed)
    {
        var rest = Resume(
            Encoding.ASCII.GetBytes(Lines(1001, i => $"{(i == changed ? 7777 : 1000 + i)}")),
            PositionAfter(Lines(1000, i => $"{1000 + i}"), new()),
            new());
        Assert.Equal(1001, rest.Rows.Count);
        Assert.Contains("not the file", Assert.Single(rest.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void Resume_LastLineHasGrown_DoesNotReadItsEndAsAValue()
    {
        var rest = Resume("1\n1234\n5\n"u8.ToArray(), PositionAfter("1\n12", new()), new());
        Assert.Equal([5], rest.Values);
        Assert.Contains("half written", Assert.Single(rest.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void Resume_OnAPipe_ReadsItAllButKeepsTheUnit()
    {
        using var reader = MeasurementReader.Open(new ChunkedStream("5 s\n3 MB\n"u8.ToArray(), 0, 100));
        reader.Resume(PositionAfter("950 ms\n", new()));
        Assert.StartsWith(
            "Line 2: '3 MB' is in 'MB', but earlier values are in 's'",
            Assert.Throws<InputException>(() => Drain(reader)).Message,
            StringComparison.Ordinal);
    }

    [Fact]
    public void Resume_UnitColumnChangesAfterThePosition_IsStillRefused()
    {
        const string Text = "value,unit\n950,ms\n900,ms\n";
        var error = Assert.Throws<InputException>(
            () => Resume(Encoding.ASCII.GetBytes(Text + "1.2,s\n"), PositionAfter(Text, new()), new()));
        Assert.StartsWith("Line 4: the unit changes", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Resume_TotalWasFoundToBeAKey_KeepsALastRowOfThatName()
    {
        var text = "k,value\n" + Lines(300, i => $"wait,1") + "total,2\nwait,1\n";
        Assert.Equal([3], Resume(Encoding.ASCII.GetBytes(text + "total,3\n"), PositionAfter(text, new()), new()).Values);
    }

    [Fact]
    public void Resume_CutOrNewerPosition_IsRefused()
    {
        var position = PositionAfter(Before, Options);
        using var reader = MeasurementReader.Open(Stream.Null, Options);
        for (var length = 1; length < position.Length; length++)
        {
            Assert.Throws<InputException>(() => reader.Resume(position[..length]));
        }

        Assert.Contains(
            "newer", Assert.Throws<InputException>(() => reader.Resume([3, .. position[1..]])).Message, StringComparison.Ordinal);
    }

    private static byte[] PositionAfter(string text, ReadOptions options)
    {
        using var reader = MeasurementReader.Open(new MemoryStream(Encoding.UTF8.GetBytes(text)), options);
        Drain(reader);
        return reader.Position();
    }

    private static Outcome Resume(byte[] bytes, byte[] position, ReadOptions options)
    {
        using var reader = MeasurementReader.Open(new MemoryStream(bytes), options);
        reader.Resume(position);
        return Drain(reader);
    }
}
