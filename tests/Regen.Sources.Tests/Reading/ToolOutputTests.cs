using Regen.Streaming;
using static Regen.Connectors.Tests.Reading.Input;

namespace Regen.Connectors.Tests.Reading;

/// <summary>What load testers, system tools and cloud APIs print, in the shapes that are no plain table.</summary>
public sealed class ToolOutputTests
{
    private static readonly string Sysbench = "sysbench 1.0.20\n\nNumber of threads: 8\nThe tps follow\n\n"
        + Lines(5, i => $"[ {10 * (i + 1)}s ] thds: 8 tps: 50{i}.5 (r/w/o: 7.0/2.0/1.0) lat (ms,95%): 2{i}.25 err/s: 0.0{i}")
        + "SQL statistics:\n    transactions:      299000 (498.33 per sec.)\n";

    [Theory]
    [InlineData("tps", 500.5, 1)]
    [InlineData("lat", 20.25, 1)]
    [InlineData("lat (ms,95%)", 20.25, 1)]
    [InlineData("err/s", 0, 0.01)]
    public void ColonPairs_BetweenBannerAndSummary_GiveTheNamedValue(string name, double first, double step)
    {
        var read = Read(Sysbench, new ReadOptions { Value = name, NeedsTime = true });

        Assert.Equal(Enumerable.Range(0, 5).Select(i => first + (i * step)), read.Values);
        Assert.Equal(TimeSpan.FromSeconds(40), read.Times[^1] - read.Times[0]);
        Assert.Empty(read.Warnings);
    }

    [Theory]
    [InlineData("time:[14/Mar/2026:09:00:00 +0000]\troute:/a\twait:1.5\nroute:/b\twait:2.5\n")]
    [InlineData("route:/a,wait:1.5\nroute:/b,wait:2.5\n")]
    [InlineData("Mar 14 09:00:00 box app[12]: INFO: route: /a, wait: 1.5.\nMar 14 09:00:01 box app[12]: WARN: route: /b, wait: 2.5.\n")]
    [InlineData("step 1 {'route': /a, 'wait': 1.5}\nstep 2 {'route': /b, 'wait': 2.5}\n")]
    [InlineData("see http://box:80/x route:/a wait : 1.5\nsee http://box:80/x route:/b wait : 2.5\n")]
    public void ColonPairs_InTheirUsualSpellings_AreColumns(string text)
    {
        var read = Read(text, new ReadOptions { Value = "wait", Key = "route" });

        Assert.Equal([1.5, 2.5], read.Values);
        Assert.Equal(["/a", "/b"], read.Series);
    }

    [Fact]
    public void ColonPairs_OneOnEachLine_LeaveOtherNamesOutButCountABadValue()
    {
        var read = Read(Lines(4, i => $"MemTotal:   900 kB\nMemFree:    {(i == 2 ? "n/a" : $"{i + 1} kB")}"), new() { Value = "MemFree" });

        Assert.Equal([1000, 2000, double.NaN, 4000], read.Values);
    }

    [Fact]
    public void ColonPairs_InATablesText_DoNotHideItsColumn() =>
        Assert.Equal(
            [1, 2, 3], Read("Note: export\nwait,text\n" + Lines(3, i => $"{i + 1},last wait: 99"), new() { Value = "wait" }).Values);

    [Theory]
    [InlineData("2026-03-14 09:00:0{0}.657814 ")]
    [InlineData("Mar 14 09:00:0{0} ")]
    [InlineData("[2026-03-14T09:00:0{0}Z] ")]
    [InlineData("177347880{0} ")]
    public void StampOnEveryLine_OfSeveralTables_IsTheRowsTime(string stamp)
    {
        var text = string.Concat(
            from i in Enumerable.Range(0, 4)
            from line in ("avg-cpu:  %user   %idle\n           3.10   89.30\n\n"
                + $"Device:   r/s   await\nsda      0.00    0.45\nsdb     12.00    4.{i}0\n").Split('\n')
            select stamp.Replace("{0}", $"{i}", StringComparison.Ordinal) + line + "\n");

        var read = Read(text, new ReadOptions { Value = "await", Where = ["Device=sdb"], NeedsTime = true });

        Assert.Equal([4.0, 4.1, 4.2, 4.3], read.Values);
        Assert.Equal(TimeSpan.FromSeconds(3), read.Times[^1] - read.Times[0]);
        Assert.Empty(read.Warnings);
        Assert.Equal(8, Read(text, new ReadOptions { Value = "await" }).Values.Length);
    }

    [Theory]
    [InlineData("14-03", "15-03")]
    [InlineData("03-14", "03-15")]
    [InlineData("03-04", "04-04")]
    [InlineData("03/04", "03/05")]
    [InlineData("12-03", "13-03")]
    [InlineData("31-12", "01-01")]
    public void DatesWithNoYear_AcrossMidnight_KeepTheirGaps(string day, string next)
    {
        var read = Read($"time,v\n{day} 23:59:58,1\n{day} 23:59:59,2\n{next} 00:00:00,3\n", new ReadOptions { NeedsTime = true });

        Assert.Equal([0, 1, 2], read.Times.Select(time => (time - read.Times[0]).TotalSeconds));
    }

    [Theory]
    [InlineData(12)]
    [InlineData(20_000)]
    public void ShuffledRows_OfAFiniteInput_AreSortedByTime(int count)
    {
        var order = Enumerable.Range(0, count).ToArray();
        new Random(count).Shuffle(order);

        var read = Read("timestamp,v\n" + Lines(count, i => $"{1_773_478_800 + (300 * order[i])},{order[i]}"));

        Assert.Equal(Enumerable.Range(0, count).Select(i => (double)i), read.Values);
        Assert.Contains("sorted by them", Assert.Single(read.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void ShuffledRows_PastTheBound_ComeAsTheyStand()
    {
        using var rows = new ReorderedRows(InputOrder.Shuffled);
        var batch = new MeasurementBatch(keys: false, times: true, states: false);
        for (var row = 0; row <= ReorderedRows.MostSorted; rows.Add(batch))
        {
            for (batch.Count = 0; batch.Count < MeasurementBatch.Capacity; row++)
            {
                batch.Add(row, null, 1 + (row * 7919L % 1000), 0);
            }
        }

        rows.Finish(skip: 5);

        Assert.True(rows.StaysShuffled);
        Assert.True(rows.Take(batch));
        Assert.Equal([5, 6, 7], batch.Values[..3].ToArray());
    }

    [Theory]
    [InlineData("512MiB / 7.75GiB", "1.500GiB / 7.75GiB", 512 << 20, 1536 << 20)]
    [InlineData("2kB/8kB", "3kB/8kB", 2000, 3000)]
    [InlineData("3 / 10", "4 / 10", 3, 4)]
    public void UsedAndLimit_InOneCell_GivesTheFirstAndSaysSo(string one, string other, double first, double second)
    {
        var read = Read($"name,memory\nbroker,{one}\nbroker,{other}\n", new ReadOptions { Value = "memory" });

        Assert.Equal([first, second], read.Values);
        Assert.Contains("the first is read", Assert.Single(read.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void ClosingSummary_WithMoreFigures_IsLeftOutAndNamed()
    {
        var read = Read(
            Lines(12, i => $"{500 + i} records sent, 5.5 ms avg latency.")
                + "6066 records sent, 5.5 ms avg latency, 6 ms 50th, 21 ms 95th, 44 ms 99th.\n",
            new ReadOptions { Value = "1" });

        Assert.Equal(Enumerable.Range(500, 12).Select(i => (double)i), read.Values);
        Assert.Contains("Line 13 sums up", Assert.Single(read.Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("", "9000 timed out after retry 3")]
    [InlineData("800 failed on 1 of 2 in 3\n", "9000 failed on 1 of 2 in 3")]
    public void LastRow_WithALongerMessage_IsStillARow(string earlier, string last) =>
        Assert.Equal(9000, Read(Lines(6, i => $"{i} done") + earlier + $"7 done\n{last}\n", new ReadOptions { Value = "1" }).Values[^1]);

    [Fact]
    public void MetricDefinitions_OfK6_AreNoRowsButAPointWithNoValueIs()
    {
        var read = Read(
            """
            {"type":"Metric","data":{"name":"wait","type":"trend"},"metric":"wait"}
            {"type":"Point","data":{"value":2},"metric":"wait"}
            {"type":"Point","data":{"value":null},"metric":"wait"}
            """,
            new ReadOptions { Value = "data.value" });

        Assert.Equal([2, double.NaN], read.Values);
    }

    [Theory]
    [InlineData(100)]
    [InlineData(2)]
    public void Hint_ForAPgbenchLog_NamesTheLatency(int perSecond) => Assert.Contains(
        "ReadOptions.Value = 3",
        Refusal(Lines(200, i =>
            $"{i % 4} {i / 4} {1500 + (i * 37 % 90)} 0 {1_773_478_800 + (i / perSecond)} {Microseconds(i, perSecond)}")),
        StringComparison.Ordinal);

    [Theory]
    [InlineData(@"took=(?<took>\d+)")]
    [InlineData(@"(?<took>\d+)")]
    [InlineData(@"\x1b\[33m(?<took>\d+)")]
    [InlineData(null)]
    public void ColourCodes_InALog_AreNotRead(string? pattern) => Assert.Equal(
        [7, 8],
        Read(Lines(2, i => $"\e[1;32mINFO\e[0m \e[36mtook\e[0m=\e[33m{7 + i}\e[0m"), new() { Pattern = pattern, Value = "took" }).Values);

    [Fact]
    public void LongList_ReadAgainAfterALookAhead_GivesEveryItemOnce()
    {
        // Only the last item shows that the comma is a decimal mark.
        var items = string.Join(',', Enumerable.Range(0, 3000).Select(i => $"\"{1 + (i % 9)},250\""));

        var read = Read($"{{\"name\":\"a\",\"waits\":[{items},\"0,5\"]}}", new ReadOptions { Value = "waits[]", Key = "name" });

        Assert.Equal([.. Enumerable.Range(0, 3000).Select(i => 1.25 + (i % 9)), 0.5], read.Values);
    }

    [Theory]
    [InlineData("{\"forks\":[[5,6],[7]]}", "forks[][]", "forks[]")]
    [InlineData("[[5,6],[7]]", "[][]", "[]")]
    [InlineData("{\"runs\":[{\"ms\":[5,6]},{\"ms\":[7]}]}", "runs[].ms[]", "runs[]")]
    [InlineData("[{\"raw\":[[5,6],[7]]}]", "[].raw[][]", "[].raw[]")]
    public void ListOfLists_AsAKey_NumbersItsItems(string json, string value, string key) =>
        Assert.Equal(["1", "1", "2"], Read(json, new ReadOptions { Value = value, Key = key }).Series);

    private static int Microseconds(int row, int perSecond) => (row % perSecond * 990_000 / perSecond) + (99 * row);
}
