using Regen.Cli.Output;
using Regen.Streaming;

namespace Regen.Cli.Tests.Output;

public sealed class CsvSinkTests
{
    [Fact]
    public void Publish_Results_HaveOneHeaderAndEmptyCellsForUnknowns() => Assert.Equal(
        [
            "series,statistic,status,estimate,lower,upper,level,standardError,asymptoticVariance,sampleMean,observations,seen,"
            + "blocks,skipped,cut,epoch,unit,alerts,time,overall,latest,widening,warmup,requirements,needed,runs",
            "a,mean,ok,-2.5012,-2.75,-2.25,0.95,,,-2.5,12000,12000,8,0,atom 0,1,,mean<0 ok,,,,1,0,,,",
            "b,mean,collecting,-2.5012,,,0.95,,,-2.5,12000,12000,8,0,atom 0,1,,,,,,1,0,,,",
        ],
        Write(Sample.Result("a", Status.Ok, "mean<0", "ok"), Sample.Result("b", Status.Collecting)));

    [Theory]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("+1", "'+1")]
    [InlineData("-1", "'-1")]
    [InlineData("@SUM(A1)", "'@SUM(A1)")]
    [InlineData(" \t=1", @"' \t=1")]
    [InlineData("=F(\"a\",1)", "\"'=F(\"\"a\"\",1)\"")]
    [InlineData("a;=1", "\"a;=1\"")]
    [InlineData("a\n=1\e[2J", @"a\n=1\u001b[2J")]
    [InlineData("a-b=é", "a-b=é")]
    public void Publish_AwkwardKey_StaysText(string key, string cell) =>
        Assert.StartsWith(cell + ",mean,", Write(Sample.Result(key))[1], StringComparison.Ordinal);

    [Fact]
    public void Publish_FromKafka_AddsTopicAndPartition()
    {
        var lines = Write(Sample.Result() with { Topic = "waits", Partition = 3 });

        Assert.EndsWith(
            ",time,topic,partition,partial,overall,latest,widening,warmup,requirements,needed,runs", lines[0], StringComparison.Ordinal);
        Assert.EndsWith(",,waits,3,,,,1,0,,,", lines[1], StringComparison.Ordinal);
    }

    private static string[] Write(params SeriesResult[] results)
    {
        using var output = new StringWriter { NewLine = "\n" };
        Array.ForEach(results, new CsvSink(output).Publish);
        return output.ToString().TrimEnd('\n').Split('\n');
    }
}
