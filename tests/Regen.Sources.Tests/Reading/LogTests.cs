using static Regen.Connectors.Tests.Reading.Input;

namespace Regen.Connectors.Tests.Reading;

/// <summary>Logs that are no plain tables.</summary>
public sealed class LogTests
{
    private static readonly DateTimeOffset Ten = new(2025, 3, 14, 10, 0, 0, TimeSpan.Zero);

    [Fact]
    public void Read_Pattern_GivesARowForEachMatchAndCountsTheRest()
    {
        var read = Read(
            "starting\nGET /a took 12 ms\n\nidle\nGET /b took 7 ms\n",
            new() { Pattern = @"(GET|PUT) (?P<route>\S+) took (?<ms>\d+)", Key = "route" });
        Assert.Equal([12, 7], read.Values);
        Assert.Equal(["/a", "/b"], read.Series);
        Assert.Equal("2 lines did not match ReadOptions.Pattern.", read.Warnings[^1]);
    }

    [Theory]
    [InlineData(@"\d+", "named group")]
    [InlineData(@"(?<v>\d+", "not a regular expression")]
    [InlineData(@"(?<=took )(?<v>\d+)", "linear time")]
    public void Open_BadPattern_SaysWhy(string pattern, string message) => Assert.Contains(
        message, Assert.Throws<ArgumentException>(() => MeasurementReader.Open(Stream.Null, new() { Pattern = pattern })).Message,
            StringComparison.Ordinal);

    [Fact]
    public void Read_PatternThatWouldBacktrackForEver_Ends() =>
        Assert.Contains("matches "
            + "ReadOptions.Pattern", Refusal(new string('a', 5000) + "\n", new() { Pattern = @"^(a+)+(?<v>\d)$" }),
                StringComparison.Ordinal);

    [Theory]
    [InlineData("[174194640{0}.000000] 64 bytes from h: seq={0} v={0}", "v", null)]
    [InlineData("192.0.2.1 - - [14/Mar/2025:11:00:0{0} +0100] \"GET /a\" 200 v={0}", "v", null)]
    [InlineData("192.0.2.1 - - [14/Mar/2025:11:00:0{0} +0100] \"GET /a\" {0}", "7", null)]
    [InlineData("2025-03-14 10:00:0{0},000 1500 INFO v={0}", "v", null)]
    [InlineData("Fri Mar 14 11:00:0{0} CET 2025 took {0}", "v", @"took (?<v>\d+)")]
    [InlineData("2025-03-14T10:00:0{0}Z stdout F {{\"v\":{0}}}", null, null)]
    [InlineData("03/14/2025 10:00:0{0} AM\nDevice  tps  v\nsda  1.5  {0}\n", "v", null)]
    [InlineData("2025-03-14 10:00:0{0}\nqueue,v\norders,{0}", "v", null)]
    [InlineData("Fri Mar 14 10:00:0{0} UTC 2025\nqueue=a v={0}", "v", null)]
    [InlineData("2025-03-14T10:00:0{0}Z\n{0}", null, null)]
    public void Read_TimestampInOrAboveTheLine_IsTheRowsTime(string lines, string? value, string? pattern)
    {
        var options = new ReadOptions { Value = value, Pattern = pattern, NeedsTime = true };
        string Text(int count) => Lines(count, i => $"{string.Format(null, lines, i + 1)}");
        var read = Read(Text(4), options);
        Assert.Equal([1, 2, 3, 4], read.Values);
        Assert.Equal(read.Values.Select(Ten.AddSeconds), read.Times);

        using var first = MeasurementReader.Open(new MemoryStream(System.Text.Encoding.UTF8.GetBytes(Text(3))), options);
        Drain(first);
        using var second = MeasurementReader.Open(new MemoryStream(System.Text.Encoding.UTF8.GetBytes(Text(4))), options);
        second.Resume(first.Position());
        Assert.Equal(read.Rows[3..], Drain(second).Rows);
    }

    [Fact]
    public void Read_OneTimeInTheTitle_IsNotTheRowsTime() =>
        Assert.Null(Read("2025-03-14 10:00:00\nk,v\na,1\na,2\n", new() { NeedsTime = true }).Rows[0].Observation.Time);

    [Theory]
    [InlineData("REQUEST", "5", new[] { 23.0, 44, 51 })]
    [InlineData("USER", "4", new[] { 0.0, 20, 30, 40 })]
    public void Read_TabsWithSeveralKindsOfRecord_AreSplitAtTabs(string kind, string value, double[] expected)
    {
        const string Log =
            "RUN\tdemo\t1000\t3.10\nUSER\tshop\tSTART\t0\nREQUEST\t\tpay by card\t1\t23\tOK\nREQUEST\t\topen cart\t2\t44\tOK\n"
            + "USER\tshop\tSTART\t20\nREQUEST\t\tpay by card\t3\t51\tOK\nUSER\tshop\tEND\t30\nUSER\tshop\tEND\t40\n";
        Assert.Equal(expected, Read(Log, new() { Value = value, Where = [$"1={kind}"] }).Values);
    }

    [Theory]
    [InlineData("time-taken")]
    [InlineData("5")]
    public void Read_FieldsComment_IsTheHeaderUntilTheNext(string value)
    {
        var read = Read("""
            #Version: 1.0
            #Fields: date time cs-uri sc-bytes time-taken
            #Date: 2025-03-14 10:00:00
            2025-03-14 10:00:00 /a 1400 58
            2025-03-14 10:00:01 /a 1401 22
            #Fields: date time cs-uri cs-bytes time-taken sc-bytes
            2025-03-14 10:00:02 /a 240 18 1402
            """, new() { Value = value, NeedsTime = true });
        Assert.Equal([58, 22, 18], read.Values);
        Assert.Equal(Ten.AddSeconds(2), read.Times[2]);
    }

    [Theory]
    [InlineData(",,-")]
    [InlineData("-,-,jobs")]
    [InlineData("UTC,,ms")]
    [InlineData("TS,,ms\n,Smp,Avg")]
    public void Read_RowOfUnits_MakesNoSeries(string units) => Assert.Equal(
        ["orders", "orders"],
        Read(
            $"time,queue,wait\n{units}\n2025-03-13 10:00:00,orders,0\n2025-03-13 10:01:00,orders,4\n",
            new() { Value = "wait", Key = "queue" }).Series);

    [Theory]
    [InlineData("web-1  | {\"v\":5}\nweb-2  | {\"v\":7}\n", null)]
    [InlineData("[INFO] 2025-03-14 10:00:00 {\"n\":1,\"v\":5}\n[WARN] 2025-03-14 10:00:01 { \"n\":2,\"v\":7}\n", "v")]
    [InlineData("v,tags\n5,{\"v\":1}\n7,{\"v\":2}\n", "v")]
    [InlineData("5\t{\"v\":1}\n7\t{\"v\":2}\n", null)]
    public void Read_JsonBehindAPrefixOrInATable_FindsTheValues(string text, string? value) =>
        Assert.Equal([5, 7], Read(text, new() { Value = value }).Values);
}
