using System.Text;
using static Regen.Connectors.Tests.Reading.Input;

namespace Regen.Connectors.Tests.Reading.Bytes;

public sealed class LimitTests
{
    [Theory]
    [InlineData("", "7", "ReadOptions.MaxLineBytes")]
    [InlineData("value\n1\n", "7,", "Line 3 is longer")]
    [InlineData("k,value\n\"", "x", "ReadOptions.MaxLineBytes")]
    [InlineData("{\"v\":\"", "x", "ReadOptions.MaxLineBytes")]
    [InlineData("[1,\"", "x", "ReadOptions.MaxLineBytes")]
    [InlineData("", "[", "ReadOptions.MaxJsonDepth")]
    [InlineData("", "{\"a\":", "ReadOptions.MaxJsonDepth")]
    [InlineData("", " ", "ReadOptions.MaxLineBytes")]
    [InlineData("", "\n", "no data")]
    [InlineData("", "y\n", "no column holds numbers")]
    public void Read_EndlessInput_IsRefusedEarly(string start, string repeated, string message)
    {
        var stream = new EndlessStream(
            Encoding.ASCII.GetBytes(start), Encoding.ASCII.GetBytes(string.Concat(Enumerable.Repeat(repeated, 1 << 16))));
        Assert.Contains(message, Assert.Throws<InputException>(() => Read(stream)).Message, StringComparison.Ordinal);
        Assert.InRange(stream.Served, 0, 20 << 20);
    }

    [Fact]
    public void Read_GzipThatExpandsIntoOneEndlessLine_IsRefused() =>
        Assert.Contains(
            "ReadOptions.MaxLineBytes",
            Assert.Throws<InputException>(() => Read(new EndlessStream([], Gzip([.. Enumerable.Repeat((byte)'7', 1 << 20)])))).Message,
            StringComparison.Ordinal);

    [Fact]
    public void Read_AtEachLimit_Passes_AndOnePastItFails()
    {
        static string Nested(int depth) => $"{{\"v\":1}}\n{{\"v\":2,\"x\":{new string('[', depth - 1)}{new string(']', depth - 1)}}}\n";
        Assert.Equal([1, 2], Read(Nested(64)).Values);
        Assert.StartsWith("Line 2: the JSON is nested more than 64", Refusal(Nested(65)), StringComparison.Ordinal);

        var late = Lines(300, i => $"{i}.5") + "0.12345678\n" + Lines(30, i => $"{i}");
        Assert.Equal(331, Read(late, new() { MaxLineBytes = 10 }).Rows.Count);
        Assert.StartsWith("Line 301 is longer than 9 bytes", Refusal(late, new() { MaxLineBytes = 9 }), StringComparison.Ordinal);

        Assert.Equal(["four"], Read("k,v\nfour,1\n", new() { Key = "k", MaxKeyBytes = 4 }).Series);
        Assert.Contains(
            "ReadOptions.MaxKeyBytes", Refusal("k,v\nfour,1\n", new() { Key = "k", MaxKeyBytes = 3 }), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(null, "{0},{0}.25")]
    [InlineData("1", "h{1},{0} ms")]
    public void Read_MoreRows_AllocatesNothingForThem(string? key, string line)
    {
        var bytes = Encoding.ASCII.GetBytes("time,value\n" + Lines(100_000, i => $"{string.Format(null, line, i, i % 7)}"));

        // What is followed is parsed on the calling thread, whose allocations are the ones counted.
        using var reader = MeasurementReader.Open(new MemoryStream(bytes), new() { Key = key, Follow = true });
        var token = TestContext.Current.CancellationToken;
        var rows = reader.Read(token)!.Count;
        var before = GC.GetAllocatedBytesForCurrentThread();
        while (reader.Read(token) is { } batch)
        {
            rows += batch.Count;
        }

        Assert.Equal(100_000, rows);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, rows);
    }
}
