using static Regen.Connectors.Tests.Reading.Input;

namespace Regen.Connectors.Tests.Reading.Rows;

public sealed class TimeColumnTests
{
    private static readonly ReadOptions Timed = new() { NeedsTime = true };

    [Theory]
    [InlineData("when,wait\n2025-03-14T23:59:30Z,1\n2025-03-15T01:00:30+01:00,2\n")]
    [InlineData("wait,timestamp\n1,1741996770000\n2,1741996830000\n")]
    [InlineData("1741996770 1\n1741996830 2\n")]
    [InlineData("t,wait\n0.5,1\n60.5,2\n")]
    [InlineData("time_ms,wait\n0,1\n60000,2\n")]
    [InlineData("date,time,wait\n14/03/2025,23:59:30,1\n15/03/2025,00:00:30,2\n")]
    [InlineData("at,wait\n11:59:30 PM,1\n12:00:30 AM,2\n")]
    [InlineData("at,wait\nDec 31 23:59:30,1\nJan  1 00:00:30,2\n")]
    public void Read_EvidentTimeColumn_IsUsed(string text)
    {
        var read = Read(text, Timed);
        Assert.Equal([1, 2], read.Values);
        Assert.Equal(TimeSpan.FromMinutes(1), read.Times[1] - read.Times[0]);
    }

    [Fact]
    public void Read_NoTimeColumn_GivesNoTimes() => Assert.Null(Read("host,wait\na,1\n", Timed).Rows[0].Observation.Time);

    [Fact]
    public void Read_AmbiguousDates_MatterOnlyWhenTimeIsUsed()
    {
        const string Text = "date,wait\n03/04/2025,1\n04/04/2025,2\n";
        Assert.Equal([1, 2], Read(Text).Values);
        Assert.Matches("^Line 2: .*03/04/2025.*ReadOptions.DateOrder", Refusal(Text, Timed));
        Assert.Equal(4, Read(Text, Timed with { DateOrder = DateOrder.Dmy }).Times[0].Month);
        Assert.Equal(3, Read(Text, Timed with { DateOrder = DateOrder.Mdy }).Times[0].Month);
    }

    [Fact]
    public void Read_DayAbove12FarDown_SettlesTheOrder()
    {
        var start = new DateTimeOffset(2025, 4, 3, 0, 0, 0, TimeSpan.Zero);
        var read = Read("date,wait\n" + Lines(1000, i => $"{start.AddMinutes(15 * i):dd/MM/yyyy HH:mm},{i}"), Timed);
        Assert.Equal(Enumerable.Range(0, 1000).Select(i => start.AddMinutes(15 * i)), read.Times);
    }

    [Fact]
    public void Read_SpreadsheetDates_NeedTheirUnit()
    {
        const string Text = "date,wait\n45730.25,1\n45730.5,2\n";
        Assert.Contains("ReadOptions.TimeUnit", Refusal(Text, Timed), StringComparison.Ordinal);
        Assert.Equal(
            new DateTimeOffset(2025, 3, 14, 6, 0, 0, TimeSpan.Zero), Read(Text, Timed with { TimeUnit = TimeUnit.Spreadsheet }).Times[0]);
    }

    [Fact]
    public void Read_UnreadableTime_SkipsItsRow()
    {
        var read = Read("time,wait\n2025-03-14,1\nsoon,2\n2025-03-16,3\n", Timed);
        Assert.Equal([1, double.NaN, 3], read.Values);
        Assert.Equal("Line 3: 'soon' is not a time; skipped.", Assert.Single(read.Warnings));
    }

    [Theory]
    [InlineData(3)]
    [InlineData(20_000)]
    public void Read_NewestFirst_IsPutInOrder(int count)
    {
        var text = "timestamp,host,wait\n" + Lines(count, i => $"{1_741_996_770 - i},h{i % 2 * (count / 100)},{count - 1 - i}");
        var read = Read(text, new() { Key = "host" });
        Assert.Equal(Enumerable.Range(0, count).Select(i => (double)i), read.Values);
        Assert.Equal("h0", read.Series[^1]);
        Assert.Contains("newest first", Assert.Single(read.Warnings), StringComparison.Ordinal);
        Assert.Equal(count - 1, Read(text, new() { RowOrder = RowOrder.OldestFirst }).Values[0]);
    }

    [Fact]
    public void Read_TimesOutOfOrderBetweenThreads_KeepsTheRowsAsTheyCome() =>
        Assert.Equal(
            Enumerable.Range(0, 50).Select(i => (double)i),
            Read("timestamp,wait\n" + Lines(50, i => $"{1_741_996_770 + (i ^ 3)},{i}"), Timed).Values);

    [Fact]
    public void Read_NewestFirstOnlyAfterTheSample_IsRefusedByName() =>
        Assert.Contains(
            "ReadOptions.RowOrder = newest-first",
            Refusal("timestamp,wait\n" + Lines(1500, i => $"{1_741_996_770 - (i / 300)},{i}"), Timed),
            StringComparison.Ordinal);

    [Fact]
    public void Read_ShuffledLiveRows_AreTakenAsTheyComeWithAWarning()
    {
        var text = "timestamp,value\n" + Lines(100, i => $"{1_741_996_800 + (i * 37 % 100 * 60)},{i}");
        var read = Read(new MemoryStream(System.Text.Encoding.UTF8.GetBytes(text)), new() { Live = true });
        Assert.Equal(Enumerable.Range(0, 100).Select(i => (double)i), read.Values);
        Assert.StartsWith("The times in column 'timestamp' are in no order", Assert.Single(read.Warnings), StringComparison.Ordinal);
        Assert.Empty(Read(text, new() { RowOrder = RowOrder.OldestFirst }).Warnings);
    }

    [Fact]
    public void Read_DisorderBetweenNeighbours_NeedsNoWarning() =>
        Assert.Empty(Read("timestamp,value\n" + Lines(100, i => $"{1_741_996_800 + ((i ^ 1) * 60)},{i}")).Warnings);
}
