using static Regen.Connectors.Tests.Reading.Input;

namespace Regen.Connectors.Tests.Reading.Rows;

public sealed class NumberColumnTests
{
    [Theory]
    [InlineData("wait\n950 ms\n1.2 s\n0\n", new[] { 0.95, 1.2, 0 }, "s")]
    [InlineData("wait time\n950 ms\n1.2 s\n", new[] { 0.95, 1.2 }, "s")]
    [InlineData("0\n950ms\n1m30s\n", new[] { 0, 0.95, 90 }, "s")]
    [InlineData("k,wait\na,2m\na,30s\n", new[] { 120.0, 30 }, "s")]
    [InlineData("k,level\na,2m\na,3m\n", new[] { 2.0, 3 }, "m")]
    [InlineData("k,wait_ms\na,950\na,1.2 s\na,7\n", new[] { 950.0, 1200, 7 }, "ms")]
    [InlineData("k,size (bytes)\na,2Ki\na,7\n", new[] { 2048.0, 7 }, "B")]
    [InlineData("value,unit\n950,ms\n1.2,s\n", new[] { 0.95, 1.2 }, "s")]
    [InlineData("k,size\na,512 B\na,1.5 KiB\na,2 MB\n", new[] { 512, 1536, 2e6 }, "B")]
    [InlineData("k,rate\na,800 kbit/s\na,1.5 Mbps\n", new[] { 8e5, 1.5e6 }, "bit/s")]
    [InlineData("k;level\na;42,5 %\na;43%\n", new[] { 42.5, 43 }, "%")]
    [InlineData("k,depth\na,4 jobs\na,5 jobs\n", new[] { 4.0, 5 }, "jobs")]
    [InlineData("k,value\na,00:00:01.5\na,01:00:00\n", new[] { 1.5, 3600 }, "s")]
    [InlineData("k,wait\na,0 days 00:00:01.500000\na,2 days 01:30:00\n", new[] { 1.5, 178_200 }, "s")]
    [InlineData("k,value\na,12abc\na,950\na,1.2k\n", new[] { double.NaN, 950, 1200 }, null)]
    public void Read_UnitsInCells_AreScaledToOne(string text, double[] expected, string? unit)
    {
        var read = Read(text);
        Assert.Equal(expected, read.Values);
        Assert.Equal(unit, read.Unit);
    }

    [Theory]
    [InlineData("5 ms", "3 MB")]
    [InlineData("5 Mbit/s", "3 MB/s")]
    [InlineData("5 MB", "3 MB/s")]
    [InlineData("5 ms", "3")]
    [InlineData("5", "3 ms")]
    [InlineData("5 %", "0.3")]
    [InlineData("5 apples", "3 pears")]
    [InlineData("900K", "1.5M")]
    public void Read_UnitsThatDiffer_AreAnError(string first, string second) =>
        Assert.Matches($"^Line 3: '{second}'.*cannot be reconciled", Refusal($"k,value\na,{first}\na,{second}\n"));

    [Theory]
    [InlineData("k;value\na;1,234\na;2,5\n", new[] { 1.234, 2.5 })]
    [InlineData("k;value\na;1.234\na;2,5\n", new[] { 1234, 2.5 })]
    [InlineData("k;value\na;1.234\na;2.345\n", new[] { 1.234, 2.345 })]
    [InlineData("k;value\n0,5;1,234\n0,7;2,345\n", new[] { 1.234, 2.345 })]
    [InlineData("k,value\na,\"1,234\"\na,2.5\n", new[] { 1234, 2.5 })]
    [InlineData("k,value\na,\"1,234\"\na,\"1,234,567\"\n", new[] { 1234.0, 1234567 })]
    [InlineData("k,value\na,\"1,234\"\na,987\na,450\na,612\n", new[] { 1234.0, 987, 450, 612 })]
    [InlineData("k,value\n\"1,2\",45.868\n\"3,4\",47.606\n", new[] { 45.868, 47.606 })]
    [InlineData("k\tvalue\n192.168.100.200\t45.868\n192.168.100.201\t47.606\n", new[] { 45.868, 47.606 })]
    public void Read_MarkBeforeThreeDigits_IsSettledByItsNeighbours(string text, double[] expected) =>
        Assert.Equal(expected, Read(text).Values);

    [Theory]
    [InlineData("k;value\na;1,234\na;2,345\n", 1234, 1.234)]
    [InlineData("k,value\na,\"1,234\"\na,7\n", 1234, 1.234)]
    [InlineData("value\n1,234\n2,345\n", 1234, 1.234)]
    [InlineData("k;value\na;1.234\na;987\n", 1.234, 1234)]
    [InlineData("value\n1.234\n987\n450\n612\n", 1.234, 1234)]
    [InlineData("k\tvalue\na\t1.234\na\t987\na\t450\na\t612\n", 1.234, 1234)]
    [InlineData("k;value\n0,5;1.234\n0,7;2.345\n", 1.234, 1234)]
    public void Read_MarkWithNoClue_NamesTheFlag(string text, double ifPoint, double ifComma)
    {
        Assert.Matches("^Line 2: .* is ambiguous.*ReadOptions.DecimalMark", Refusal(text));
        Assert.Equal(ifPoint, Read(text, new() { DecimalMark = DecimalMark.Point }).Values[0]);
        Assert.Equal(ifComma, Read(text, new() { DecimalMark = DecimalMark.Comma }).Values[0]);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(300)]
    public void Read_FirstPointAfterWholeNumbers_IsInDoubtOnlyBesideSemicolons(int wholes)
    {
        var text = "k;value\n" + Lines(wholes, i => $"a;987") + "a;1.234\n";
        Assert.Contains("'1.234' is ambiguous", Refusal(text), StringComparison.Ordinal);
        Assert.Equal(1.234, Read(text.Replace(';', ',')).Values[^1]);
    }

    [Fact]
    public void Read_UnitColumnChangesPastTheSample_IsAnErrorWithinOneSeries()
    {
        var text = "k,value,unit\n" + Lines(300, i => $"a,950,ms") + "a,900,msec\nb,1.2,s\n";
        Assert.StartsWith("Line 303: the unit changes from 'ms' to 's'", Refusal(text), StringComparison.Ordinal);
        Assert.Equal([950, 900, 1.2], Read(text, new() { Key = "k" }).Values[^3..]);
    }

    [Fact]
    public void Read_PointWithNoClueBesideSemicolons_IsDecimalWithAWarning()
    {
        Assert.StartsWith(
            "Line 2: the point in '1.234' is taken as a decimal mark",
            Assert.Single(Read("k;value\na;1.234\na;2.345\n").Warnings),
            StringComparison.Ordinal);
        Assert.Empty(Read("k;value\na;1.234\na;0.345\n").Warnings);
    }

    [Fact]
    public void Read_DoubtAndClueFarPastTheSample_AreStillFound()
    {
        var read = Read("k;value\n" + Lines(3000, i => $"a;{(i < 1000 ? "0" : i < 2999 ? "1,250" : "0,5")}"));
        Assert.Equal((1999 * 1.25) + 0.5, read.Values.Sum());
    }

    [Fact]
    public void Read_OneStrayDecimalComma_DoesNotMultiplyTheRest()
    {
        var read = Read("k\tvalue\n" + Lines(40, i => $"a\t{(i == 20 ? "12,5" : "45.125")}"));
        Assert.Equal((45.125, 1), (read.Values[0], read.Skipped));
    }
}
