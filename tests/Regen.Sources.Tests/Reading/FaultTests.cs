using System.Text;
using static Regen.Connectors.Tests.Reading.Input;

namespace Regen.Connectors.Tests.Reading;

/// <summary>Rows that end an analysis, and that a monitor skips and counts.</summary>
public sealed class FaultTests
{
    private static readonly ReadOptions Monitor = new() { Live = true, Value = "v", MaxLineBytes = 2000 };

    public static TheoryData<string, string, string, string> Faults => new()
    {
        { "k,v\n", "a,{0}\n", new string('k', 1100) + ",5\n", "ReadOptions.MaxKeyBytes" },
        { "k,v\n", "a,{0}\n", "a," + new string('7', 900_000) + "\n", "ReadOptions.MaxLineBytes" },
        { "k,v\n", "a,{0}\n", "a,120ms\n", "unit" },
        { "k,v\n", "a,{0}ms\n", "a,3MB\n", "unit" },
        { "", "k=a v={0}\n", "k=a v=1 note=" + new string('x', 5000) + "\n", "ReadOptions.MaxLineBytes" },
        {
            "", "{{\"k\":\"a\",\"v\":{0}}}\n", $"{{\"k\":\"a\",\"v\":1,\"x\":{new string('[', 99)}{new string(']', 99)}}}\n",
            "ReadOptions.MaxJsonDepth"
        },
        {
            "", "{{\"k\":\"a\",\"v\":{0}}}\n", $"{{\"k\":\"a\",\"v\":1,\"x\":\"{new string('x', 900_000)}\"}}\n",
            "ReadOptions.MaxLineBytes"
        },
        {
            "", "{{\n\"k\":\"a\",\"v\":{0}\n}}\n", $"{{\n\"k\":\"a\",\"v\":1,\"x\":\"{new string('x', 9000)}\"\n}}\n",
            "ReadOptions.MaxLineBytes"
        },
    };

    [Theory]
    [MemberData(nameof(Faults), DisableDiscoveryEnumeration = true)]
    public void Read_FaultyRowAnywhere_IsSkippedByAMonitorAndEndsAnAnalysis(string header, string line, string fault, string word)
    {
        var options = Monitor with { Key = "k" };
        string Rows(int from, int count) => string.Concat(Enumerable.Range(from, count).Select(i => string.Format(null, line, i)));
        foreach (var before in (int[])[0, 1, 5, 5000])
        {
            var text = header + Rows(1, before) + fault + Rows(before + 1, 30);
            var read = Whole(text, options);
            Assert.Equal(Whole(header + Rows(1, before + 30), options).Values, read.Values.Where(double.IsFinite));
            if (before > 0 || header.Length > 0)
            {
                Assert.Equal(1, read.Skipped);
                Assert.Contains(word, Assert.Single(read.Warnings), StringComparison.Ordinal);
            }

            Assert.Throws<InputException>(() => Whole(text, options with { Strict = true }));
            Assert.Throws<InputException>(() => Whole(text, options with { Live = false }));
        }
    }

    [Fact]
    public void Read_RunOfNuls_LosesNoRow()
    {
        var nuls = new string('\0', 20 << 20);
        var read = Whole($"v\n1\n{nuls}2\n3\n", Monitor);
        Assert.Equal([1, double.NaN, 2, 3], read.Values);
        Assert.StartsWith("Line 3: a run of NUL", Assert.Single(read.Warnings), StringComparison.Ordinal);
        Assert.Equal([2, 3], Whole(nuls + "{\"v\":2}\n{\"v\":3}\n", Monitor).Values);
    }

    [Fact]
    public void Resume_AfterLongLines_IsAtTheRightByte()
    {
        var before = Encoding.ASCII.GetBytes($"v\n1\n{new string('x', 3_000_000)}\n2\n{new string('y', 700_000)}\n");
        using var first = MeasurementReader.Open(new MemoryStream(before), Monitor);
        Drain(first);
        using var second = MeasurementReader.Open(new MemoryStream([.. before, .. "3\n"u8]), Monitor);
        second.Resume(first.Position());
        var rest = Drain(second);
        Assert.Equal([3], rest.Values);
        Assert.Empty(rest.Warnings);
    }

    [Theory]
    [InlineData("k,v\n", "a,{0}", ",200", 2)]
    [InlineData("k,v\n", "a,{0}", ",eu,1", 3000)]
    [InlineData("k v\n", "a {0}", " 200", 2)]
    [InlineData("v\n", "{0}", ",ok", 3000)]
    public void Read_NewTrailingColumn_GoesOnWithTheKnownOnes(string header, string line, string added, int from)
    {
        var read = Whole(header + Lines(from + 1500, i => $"{string.Format(null, line, i)}{(i < from ? "" : added)}"), Monitor);
        Assert.Equal(Enumerable.Range(0, from + 1500).Select(i => (double)i), read.Values);
        Assert.StartsWith($"From line {Excerpt.Count(from + 2)}, rows have", Assert.Single(read.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void Read_OneRowWithAFieldCutInTwo_IsNotTakenForANewColumn() =>
        Assert.Equal([1, 2, double.NaN, 4], Whole("k,v\na,1\na,2\na,3,500\na,4\n", Monitor).Values);

    [Fact]
    public void Read_LongSpellOfBadRows_IsOutlasted()
    {
        using var reader = MeasurementReader.Open(
            new ChunkedStream(Encoding.ASCII.GetBytes("v\n" + Lines(7500, i => $"{(i is >= 500 and < 3500 ? "oops" : i)}")), 0, 5000),
            Monitor);
        var read = Drain(reader);
        Assert.Equal((7499, 3000), (read.Values[^1], read.Skipped));
        Assert.Contains(read.Warnings, warning => warning.StartsWith("1,000 unreadable", StringComparison.Ordinal));
    }

    [Fact]
    public void Read_DoubtBeforeAnyValue_StillAsksForTheFlag() =>
        Assert.Contains(
            "ReadOptions.DecimalMark",
            Assert.Throws<InputException>(() => Whole("k;v\na;1,234\na;2,345\n", Monitor)).Message,
            StringComparison.Ordinal);

    private static Outcome Whole(string text, ReadOptions options) => Read(new MemoryStream(Encoding.UTF8.GetBytes(text)), options);
}
