using static Regen.Connectors.Tests.Reading.Input;

namespace Regen.Connectors.Tests.Reading.Tables;

public sealed class TableTests
{
    private static readonly double[] Clean = [1.5, 0, 1234.25];

    [Theory]
    [InlineData("1.5\n0\n1234.25")]
    [InlineData("  1.5\r\n    0\r\n\r\n 1234.25\r\n")]
    [InlineData("wait time\r1.5\r0\r1234.25\r")]
    [InlineData("Queue report\np99\n1.5\n0\n1234.25\n")]
    [InlineData("1,5\n0\n1234,25\n")]
    [InlineData("wait\n1,5\n0,0\n1234,25\n")]
    [InlineData("1.5\n0\n1,234.25\n")]
    [InlineData("wait\n1,5\n0\n1 234,25\n")]
    [InlineData("time,wait\n1,1.5\n2,0\n3,1234.25\n")]
    [InlineData("1700000001,1.5\n1700000002,0\n1700000003,1234.25\n")]
    [InlineData("2025-03-14 10:00:00,1.5\n2025-03-14 10:00:01,0\n2025-03-14 10:00:02,1234.25\n")]
    [InlineData("host;wait\na;1,5\nb;0\nc;1.234,25\n")]
    [InlineData("a;b;c;1,5\na;b;c;0,0\na;b;c;1234,25\n")]
    [InlineData("host name\twait\nweb 1\t1.5\nweb 2\t0\nweb 3\t1234.25\n")]
    [InlineData("host|wait\na|1.5\nb|0\nc|1234.25\n")]
    [InlineData("| host | wait |\n|:-----|-----:|\n| a | 1.5 |\n| b | 0 |\n| c | 1234.25 |\n")]
    [InlineData("sep=^\nhost^wait\na^1.5\nb^0\nc^1234.25\n")]
    [InlineData("\"note\",\"wait\"\n\"a, \"\"b\"\"\",\"1.5\"\n\"two\r\nlines, 7\",\"0\"\n5\" disk,\"1,234.25\"\n")]
    [InlineData("n, Value \n7, 1.5\n8, 0\n9, 1.23425E3\n")]
    [InlineData("Queue report\n\nhost,wait\na,1.5\n# restarted\n   \nb,0\n,\nc,1234.25\n")]
    [InlineData("Report,Waits\nRows,3\n\nhost,wait\na,1.5\nb,0\nc,1234.25\n")]
    [InlineData("Queue report,,\n,,\ntime,host,wait\n1,a,1.5\n2,b,0\n3,c,1234.25\n")]
    [InlineData("```csv\nhost,wait\na,1.5\nb,0\nc,1234.25\n```\n")]
    [InlineData("# time wait\n1 1.5\n2 0\n3 1234.25\n")]
    [InlineData("Export 1\nhost,wait\na,1.5\nExport 2\n\ufeffHost,Wait\nb,0\nc,1234.25\n")]
    [InlineData("time,wait\n1,1.5\n2,0\nwait,time\n1234.25,3\n")]
    [InlineData("time,wait\n1,1.5\n2,0\n3,1234.25\nwait,time\n")]
    [InlineData("time,wait\ns,ms\n1,1.5\n2,0\n3,1234.25\n")]
    [InlineData("When,Queue\ntime,wait\n1,1.5\n2,0\n3,1234.25\n")]
    [InlineData("time,wait\n1,1.5,\n2,0,\n3,1234.25,\n")]
    [InlineData("time,wait\n1,1.5\n2,0\n3,1234.25\nTotal,1235.75\n")]
    [InlineData("host,wait\na,1.5\nb,0\nc,1234.25\nTotal,1235.75\nMean,411.9\n\n")]
    [InlineData("host,wait\ntotal,1.5\nb,0\ntotal,1234.25\n")]
    [InlineData("room,wait\nlobby,1.5\n#general,0\nlobby,1234.25\n")]
    [InlineData("wait,note\n1.5,fine\n0,slow, then fine\n1234.25\n")]
    [InlineData(" host | wait\n------+-----\n a | 1.5\n b | 0\n c | 1234.25\n(3 rows)\n")]
    [InlineData("time,wait\n1,1.5\n*** restarted at 10 ***\n2,0\n==> b.csv <==\n3,1234.25\n")]
    [InlineData("peer,wait\n192.168.100.200,1.5\n192.168.100.201,0\n192.168.100.202,1234.25\n")]
    [InlineData(",wait\n0,1.5\n1,0\n2,1234.25\n")]
    [InlineData(",0\n0,1.5\n1,0\n2,1234.25\n")]
    [InlineData("\"wait\"\n\"1\",1.5\n\"2\",0\n\"3\",1234.25\n")]
    [InlineData("timestamp            wait\n2025-03-14 10:00:00  1.5\n2025-03-14 10:00:01  0\n2025-03-14 10:00:02  1234.25\n")]
    [InlineData("10:00:00 sda 1,50\n10:00:01 sda 0,00\n10:00:02 sda 1234,25\n")]
    [InlineData("Queue name    Mean wait\nnew orders    1.5\nbilling       0\nold orders    1234.25\n")]
    public void Read_OrdinaryFile_NeedsNoOptions(string text)
    {
        var read = Read(text);
        Assert.Equal(Clean, read.Values);
        Assert.Equal(0, read.Skipped);
    }

    [Fact]
    public void Read_Vmstat_SkipsBothHeaderLinesEachTime()
    {
        const string Header = "procs -----memory----- ---cpu---\n r  b   swpd    free    us sy id\n";
        var read = Read(
            $"{Header} 2  0      0  812344     3  1 96\n 0  0      0  812100     1  0 99\n{Header}11  0      0  811000    40  5 55\n",
            new() { Value = "r" });
        Assert.Equal([2, 0, 11], read.Values);
        Assert.Empty(read.Warnings);
    }

    [Theory]
    [InlineData("")]
    [InlineData(" PM")]
    public void Read_Sar_TakesOnlyItsOwnTable(string half)
    {
        var read = Read($"""
            Linux 6.1.0 (db1) 	03/14/2025 	_x86_64_	(8 CPU)

            11:59:57{half}     CPU     %user   %idle
            11:59:58{half}     all      7.00   93.00

            11:59:57{half}     DEV       tps  aqu-sz
            11:59:58{half}     sda     12.00    0.25
            11:59:58{half}     sdb      3.00    0.00

            11:59:58{half}     CPU     %user   %idle
            11:59:59{half}     all      8.00   92.00

            11:59:58{half}     DEV       tps  aqu-sz
            11:59:59{half}     sda     14.00    0.75

            Average:        DEV       tps  aqu-sz
            Average:        sda     13.00    0.50
            """, new() { Value = "aqu-sz", Key = "dev", NeedsTime = true });
        Assert.Equal([0.25, 0, 0.75], read.Values);
        Assert.Equal(["sda", "sdb", "sda"], read.Series);
        Assert.Equal(TimeSpan.FromSeconds(1), read.Times[2] - read.Times[0]);
        Assert.Equal(0, read.Skipped);
    }

    [Theory]
    [InlineData("await", new[] { 0.5, 1.5, 0.5, 1.5 })]
    [InlineData("%idle", new[] { 97.0, 97 })]
    public void Read_Iostat_FindsTheTableWithTheColumn(string column, double[] expected)
    {
        const string Report = "03/14/2025 10:00:00 AM\navg-cpu:  %user %system  %idle\n           2.00    1.00  97.00\n\n"
            + "Device   r/s   w/s  await  %util\nsda     1.00  2.00   0.50   3.00\nsdb     4.00  5.00   1.50   6.00\n\n\n";
        var read = Read("Linux 6.1.0 (db1) 03/14/2025 _x86_64_ (8 CPU)\n\n" + Report + Report, new() { Value = column });
        Assert.Equal(expected, read.Values);
        Assert.Equal(0, read.Skipped);
    }

    [Fact]
    public void Read_IostatWhoseCpuRowsAreAsWideAsOurs_LeavesThemOut()
    {
        const string Report =
            "avg-cpu:  %user %system  %idle\n           2.00    1.00  97.00\n\nDevice   tps  kB_read\nsda     4.00    16.00\n\n";
        Assert.Equal([4, 4, 4], Read(Report + Report + Report, new() { Value = "tps" }).Values);
    }

    [Fact]
    public void Read_HeaderOfAnotherTable_IsPointedOut() => Assert.StartsWith(
        "Line 6 may be the header of another table",
        Read("n,wait\n1,5\n2,6\n3,7\n\nhour,errors\n1,0\n", new() { Value = "wait" }).Warnings[0],
        StringComparison.Ordinal);

    [Theory]
    [InlineData("        total   used   free\nMem:    16000   4000  12000\nSwap:    2000     10   1990\n", "used", new[] { 4000.0, 10 })]
    [InlineData("         total   used\n10:00:00 AM  7   4000\n10:00:01 AM  7   10\n", "used", new[] { 4000.0, 10 })]
    [InlineData("   wait  depth\n0   1.5      4\n1   2.5      5\n", "wait", new[] { 1.5, 2.5 })]
    [InlineData("  PID %CPU COMMAND\n    1  0.5 init now\n   70 12.0 sleep 5 7\n   71  3.0 bash -l\n", "%cpu", new[] { 0.5, 12, 3 })]
    [InlineData("Filesystem Used Use% Mounted on\n/dev/sda1 400 40% /\ntmpfs 10 1% /run\n", "use%", new[] { 40.0, 1 })]
    [InlineData("host wait depth\na 950 ms 4\nb 1.2 s 5\n", "depth", new[] { 4.0, 5 })]
    [InlineData("date time wait\n2025-03-14 10:00:00 4\n2025-03-14 10:00:01 5\n", "wait", new[] { 4.0, 5 })]
    [InlineData("host wait depth\n---- ms items\na 4 7\nb 5 8\n", "wait", new[] { 4.0, 5 })]
    [InlineData("wait depth\n1741996770  2  0\n1741996771  4  0\n", "wait", new[] { 2.0, 4 })]
    [InlineData("  n       depth\n 10   2       7\n 20   4       8\n", "depth", new[] { 7.0, 8 })]
    [InlineData("       Avg    Max\nTime   Wait   Wait\n10:00  1.5    4\n10:01  2.5    5\n", "max wait", new[] { 4.0, 5 })]
    [InlineData("       Avg    Max\nTime   Wait   Wait\n10:00  1.5    4\n10:01  2.5    5\n", "max", new[] { 4.0, 5 })]
    [InlineData("in,,out,\nmean,max,mean,max\n1,2,3,4\n1,2,3,5\n", "out max", new[] { 4.0, 5 })]
    [InlineData(
        "--total-cpu-- -dsk/total-\nusr sys idl| read  writ\n  2   1  97|  12k   40k\n  4   1  95|   0     0\n", "idl", new[] { 97.0, 95 })]
    [InlineData("region,2023,2024\nnorth,4,7\nsouth,5,8\n", "2023", new[] { 4.0, 5 })]
    [InlineData("1000, 4, 0\n2000, 5, 1\n", "2", new[] { 4.0, 5 })]
    [InlineData("Waits\n10,4\n20,5\n", "2", new[] { 4.0, 5 })]
    public void Read_NamesDoNotLineUpWithFields_FindsTheColumn(string text, string column, double[] expected) =>
        Assert.Equal(expected, Read(text, new() { Value = column }).Values);

    [Theory]
    [InlineData("time,wait\n1,5\n2,1,234\n3,7\n", "Line 3: '2,1,234' has 3 fields, not 2")]
    [InlineData("time,wait,host\n1,5,a\n2,1,234,a\n3,7,a\n", "Line 3")]
    [InlineData("time,wait,size\n1,5,9\n2,12\n3,7,9\n", "Line 3")]
    [InlineData("time wait size\n1 5 9\n2   12\n3 7 9\n", "Line 3")]
    [InlineData("time,wait\n1,5\n2,\"12\n3,7\n", "Line 3")]
    [InlineData("time,wait\r\n1,5\r\n2,12abc\r\n3,7\r\n", "Line 3: '12abc' is not a number")]
    public void Read_DamagedRow_IsSkippedAndShown(string text, string warning)
    {
        var read = Read(text, new() { Value = "wait" });
        Assert.Equal([5, double.NaN, 7], read.Values);
        Assert.StartsWith(warning, Assert.Single(read.Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("host,wait\na,oops\na,5\nb,7\n")]
    [InlineData("time,wait\n2025-03-14,oops\n2025-03-15,5\n2025-03-16,7\n")]
    [InlineData("time,wait\n1,\n2,5\n3,7\n")]
    [InlineData("wait\n(4)\n5\n7\n")]
    [InlineData("4 # cold\n5\n7\n")]
    [InlineData("wait\noops\n5\n7\n")]
    [InlineData("wait time\nabout 4\n5\n7\n")]
    [InlineData("NaN\n5\n7\n")]
    [InlineData("value\noops\n5\n7\n")]
    public void Read_BadFirstRow_IsNoHeader(string text) => Assert.Equal([double.NaN, 5, 7], Read(text).Values);

    [Fact]
    public void Read_Free_TakesTheRowsThatFillTheHeader()
    {
        const string Report =
            "        total   used   free  shared  available\nMem:     16Gi  4.0Gi   12Gi   1.0Mi       11Gi\nSwap: "
            + "     0B     0B     0B\n\n";
        var read = Read(Report + Report, new() { Value = "used", Where = ["1=Mem:"] });
        Assert.Equal([4.0 * (1 << 30), 4.0 * (1 << 30)], read.Values);
        Assert.Equal(("B", 0), (read.Unit, read.Skipped));
    }

    [Fact]
    public void Read_TwoNumbersWithACommaAndNoClue_NamesBothFlags()
    {
        Assert.Contains("ReadOptions.DecimalMark = comma", Refusal("1,5\n2,25\n"), StringComparison.Ordinal);
        Assert.Equal([1.5, 2.25], Read("1,5\n2,25\n", new() { DecimalMark = DecimalMark.Comma }).Values);
        Assert.Equal([5, 25], Read("1,5\n2,25\n", new() { Value = "2" }).Values);
    }

    [Fact]
    public void Read_HeaderOption_OverridesTheGuess()
    {
        Assert.Equal([4, 5], Read("50,99\n3,4\n2,5\n", new() { Value = "99", Header = Header.Yes }).Values);
        Assert.Equal("value", Read("wait\n4\n", new() { Header = Header.No }).Column);
    }
}
