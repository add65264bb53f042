using static Regen.Connectors.Tests.Reading.Input;

namespace Regen.Connectors.Tests.Reading.Rows;

/// <summary>Several keys, differences, truths, bounds and the user's own missing values.</summary>
public sealed class PartTests
{
    [Fact]
    public void Read_SeveralKeys_NameEachCombination()
    {
        var read = Read("A,B,v\nx,y,1\nx,,2\n\"x,B=y\",z,3\nx,\"y,B=z\",4\nx,y,5\n", new() { Key = "A", Keys = ["2"] });
        Assert.Equal(["A=x,B=y", "A=x,B=(blank)", "A=\"x,B=y\",B=z", "A=x,B=\"y,B=z\"", "A=x,B=y"], read.Series);
    }

    [Fact]
    public void Read_SideAndRun_AreBesideTheSeriesAndItsLabels()
    {
        using var reader = MeasurementReader.Open(
            new MemoryStream("route,version,run,v\n/a,v1,1,5\n/a,v2,1,6\n"u8.ToArray()),
                new() { Key = "route", By = "version", Run = "run" });
        var key = reader.Read(TestContext.Current.CancellationToken)!.RowKeys[1];
        Assert.Equal(("/a", "v2", "1", "/a"), (key.Series, key.By, key.Run, key.Labels!["route"]));
    }

    [Theory]
    [InlineData("start,end\n10,12.5\n20,NA\n", new[] { 2.5, double.NaN }, null)]
    [InlineData("start,end\n1741946400000000001,1741946400000000124\n", new[] { 123.0 }, null)]
    [InlineData("start,end\n1741946400.100001,1741946400.100004\n", new[] { 3e-6 }, null)]
    [InlineData("start,end\n\"1,001.5\",\"1,003.75\"\n\"1,002.25\",\"1,012.50\"\n", new[] { 2.25, 10.25 }, null)]
    [InlineData("start,end\n500 ms,2 s\n", new[] { 1.5 }, "s")]
    [InlineData(
        "start,end\n2025-03-14T10:00:00+01:00,2025-03-14T09:00:01.25Z\n2025-03-14T10:00:00Z,soon\n", new[] { 1.25, double.NaN }, "s")]
    [InlineData("start,end\n1741946400000,2025-03-14T10:00:02Z\n", new[] { 2.0 }, "s")]
    [InlineData("start,end\n23:59:59,00:00:02\n", new[] { 3.0 }, "s")]
    [InlineData("start,end\n01/02/2025 10:00,02/02/2025 10:00\n13/02/2025 10:00,13/02/2025 10:01\n", new[] { 86_400.0, 60 }, "s")]
    public void Read_Minus_GivesTheDifference(string text, double[] expected, string? unit)
    {
        var read = Read(text, new() { Value = "end", Minus = "start" });
        Assert.Equal(expected, read.Values);
        Assert.Equal(unit, read.Unit);
    }

    [Theory]
    [InlineData("start,end\n2025-03-14T10:00:00Z,2025-03-14T10:00:02Z\n", "ReadOptions.Value = end ReadOptions.Minus = start.")]
    [InlineData("a\t1741946400000\t1741946400023\nb\t1741946400100\t1741946400123\n", "ReadOptions.Value = 3 ReadOptions.Minus = 2.")]
    public void Read_OnlyTimes_SuggestsTheirDifference(string text, string flags) =>
        Assert.EndsWith(flags, Refusal(text), StringComparison.Ordinal);

    [Theory]
    [InlineData("\u22121", "")]
    [InlineData("-1,0", "")]
    [InlineData("-1 s", " s")]
    public void Read_MissingNumberInAnotherSpelling_IsMissing(string marker, string unit) => Assert.Equal(
        [5, double.NaN, 7], Read($"n;v\n1;5{unit}\n2;{marker}\n3;7{unit}\n", new() { Value = "v", Missing = ["-1"] }).Values);

    [Fact]
    public void Read_MinusInAnotherUnit_IsConverted() =>
        Assert.Equal([1500], Read("wait_s,total_ms\n1,2500\n", new() { Value = "total_ms", Minus = "wait_s" }).Values);

    [Theory]
    [InlineData("ms,label,ok\n5,a b,true\n7,a b,FALSE\n9,a b,True\n", "ok")]
    [InlineData("ok\ntrue\nfalse\ntrue\n", "ok")]
    [InlineData("a,true\nb,false\nc,true\n", "2")]
    [InlineData("{\"ok\":true}\n{\"ok\":false}\n{\"ok\":\"true\"}\n", "ok")]
    public void Read_TruthsInANamedColumn_AreOneAndZero(string text, string value) =>
        Assert.Equal([1, 0, 1], Read(text, new() { Value = value }).Values);

    [Fact]
    public void Read_TruthsInAColumnThatIsNotNamed_AreNoNumbers()
    {
        Assert.Equal([5, 7], Read("ms,ok\n5,true\n7,false\n").Values);
        Assert.Equal([5, double.NaN, 7], Read("value\n5\ntrue\n7\n").Values);
    }

    [Fact]
    public void Read_Missing_SkipsEachSpellingEvenWhenStrict()
    {
        var read = Read(
            "v\n" + Lines(9000, i => $"{(i % 3 == 0 ? "2.5" : i % 3 == 1 ? "-1.0" : "timeout")}"),
            new() { Missing = ["-1", "timeout"], Strict = true });
        Assert.Equal((7500, 6000), (read.Values.Where(double.IsFinite).Sum(), read.Skipped));
    }

    [Theory]
    [InlineData("Reply: bytes=32 time=9ms TTL=64\nReply: bytes=32 time<1ms TTL=64\n")]
    [InlineData("host,time\na,9ms\na,< 1 ms\n")]
    public void Read_Bound_IsReadWithAWarning(string text)
    {
        var read = Read(text, new() { Value = "time" });
        Assert.Equal([0.009, 0.001], read.Values);
        Assert.Contains("is only a bound", Assert.Single(read.Warnings), StringComparison.Ordinal);
    }
}
