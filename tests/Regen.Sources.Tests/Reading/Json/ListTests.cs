using System.Text;
using Regen.Streaming;
using static Regen.Connectors.Tests.Reading.Input;

namespace Regen.Connectors.Tests.Reading.Json;

public sealed class ListTests
{
    private const string Runs =
        """{"host":"h","results":[{"command":"a","mean":1.5,"times":[1,2],"codes":[0,1]},{"command":"b","times":[3],"codes":[0]}]}""";

    [Theory]
    [InlineData("results[].times[]", "results[].command", "a a b")]
    [InlineData("$.results[*].times[*]", "command", "a a b")]
    [InlineData("times[]", "command", "a a b")]
    [InlineData("results[].times[]", "host", "h h h")]
    [InlineData("results[].times[]", "results[].codes[]", "0 1 0")]
    public void Read_ListsInLists_RepeatShorterPathsAndGoByIndex(string value, string key, string series)
    {
        var read = Read(Runs, new() { Value = value, Key = key });
        Assert.Equal([1, 2, 3], read.Values);
        Assert.Equal(series.Split(' '), read.Series);
    }

    [Theory]
    [InlineData("{\"v\":[1,2]}\n{\"v\":[]}\n{\"v\":[3]}\n", "v[]")]
    [InlineData("[{\"v\":[1,2]},{\"v\":[3]}]", "[].v[]")]
    [InlineData("[1,2,3]", "[]")]
    [InlineData("[[1,2],[3]]", "[][]")]
    [InlineData("{\"points\":[[9,1],[9,2],[9,3]]}", "points[][1]")]
    [InlineData("{\"a\":[{\"x.y\":1},{\"x\":{\"y\":2}},{\"X.y\":3}],\"b\":[{\"z\":0}]}", "a[].x.y")]
    [InlineData("{\"r\":[{\"v\":[1,2,3]},{\"v\":[7]}]}", "r[0].v[]")]
    public void Read_EachShape_GivesTheItems(string text, string value) =>
        Assert.Equal([1, 2, 3], Read(text, new() { Value = value }).Values);

    [Theory]
    [InlineData(null)]
    [InlineData("R[].Timestamps[]")]
    public void Read_TimesBesideTheValues_PutThemInOrder(string? time) => Assert.Equal([1, 2, 3], Read(
        """{"R":[{"Timestamps":["2025-03-14T10:02:00Z","2025-03-14T10:01:00Z","2025-03-14T10:00:00Z"],"Values":[3,2,1]}]}""",
        new() { Value = "R[].Values[]", Time = time }).Values);

    [Fact]
    public void Resume_InsideALongList_GivesTheRest()
    {
        var bytes = Encoding.ASCII.GetBytes($"{{\"r\":[{{\"v\":[{Lines(MeasurementBatch.Capacity + 9, i => $"{i},")}]}}]}}");
        var options = new ReadOptions { Value = "r[].v[]" };
        using var first = MeasurementReader.Open(new MemoryStream(bytes), options);
        var rows = first.Read(TestContext.Current.CancellationToken)!.Count;
        using var second = MeasurementReader.Open(new MemoryStream(bytes), options);
        second.Resume(first.Position());
        Assert.Equal(Enumerable.Range(rows, MeasurementBatch.Capacity + 9 - rows).Select(i => (double)i), Drain(second).Values);
    }

    [Theory]
    [InlineData(null)]
    [InlineData("Values")]
    public void Read_SeriesInsideOneRecord_SuggestsThePathThatReadsIt(string? value)
    {
        var text = $"{{\"Results\":[{{\"Id\":\"a\",\"Values\":[{string.Join(',', Enumerable.Range(0, 30))}]}}]}}";
        Assert.Contains("ReadOptions.Value = 'Results[].Values[]'", Refusal(text, new() { Value = value }), StringComparison.Ordinal);
        Assert.Equal(30, Read(text, new() { Value = "Results[].Values[]" }).Rows.Count);
    }
}
