using static Regen.Connectors.Tests.Reading.Input;

namespace Regen.Connectors.Tests.Reading.Pairs;

public sealed class PairTests
{
    private const string Ping = """
        PING example.com (192.0.2.1) 56(84) bytes of data.
        64 bytes from 192.0.2.1: icmp_seq=1 ttl=56 time=12.5 ms
        64 bytes from 192.0.2.1: icmp_seq=2 ttl=56 time=0.250 ms
        From 192.0.2.9 icmp_seq=3 Destination Host Unreachable
        64 bytes from 192.0.2.1: icmp_seq=4 ttl=56 time=1500 ms

        --- example.com ping statistics ---
        4 packets transmitted, 3 received, 25% packet loss, time 3004ms
        rtt min/avg/max/mdev = 0.250/504.250/1500.000/704.1 ms
        """;

    [Fact]
    public void Read_Ping_GivesTheRoundTrips()
    {
        var read = Read(Ping, new() { Value = "time" });
        Assert.Equal([0.0125, 0.00025, double.NaN, 1.5], read.Values);
        Assert.Equal("s", read.Unit);
        Assert.StartsWith("Line 8 has no name=value pairs", read.Warnings[^1], StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(null, "Several columns hold numbers: 'icmp_seq' (1), 'ttl' (56), 'time' (12.5 ms). Choose one with ReadOptions.Value, "
        + "such as ReadOptions.Value = time.")]
    [InlineData("tmie", "Did you mean ReadOptions.Value = time?")]
    public void Read_PingWithoutItsName_ListsTheNames(string? value, string message) =>
        Assert.Contains(message, Refusal(Ping, new() { Value = value }), StringComparison.Ordinal);

    [Fact]
    public void Read_Logfmt_GivesEachRowItsParts()
    {
        var read = Read("""
            ts=2025-03-14T10:00:00Z level=info msg="said \"took=9\", twice" route=/a took=950ms
            ts=2025-03-14T10:00:01Z level=debug route=/a took=7s
            route="/b c" took=1.2s ts=2025-03-14T10:00:02Z level=info
            """, new() { Value = "took", Key = "route", NeedsTime = true, Where = ["level=info"] });
        Assert.Equal([0.95, 1.2], read.Values);
        Assert.Equal(["/a", "/b c"], read.Series);
        Assert.Equal(TimeSpan.FromSeconds(2), read.Times[1] - read.Times[0]);
    }

    [Theory]
    [InlineData("lag=5\nlag=7\n", null)]
    [InlineData("queue=a lag=5\nqueue=b lag=7\n", null)]
    [InlineData("2025-03-14 10:00:00,123 INFO done: n=1, lag=5, ok\n2025-03-14 10:00:01,456 INFO done: n=2, lag=7, ok\n", "lag")]
    [InlineData("labels,lag\ntopic=a partition=0,5\ntopic=a partition=1,7\n", null)]
    [InlineData("partition=0 5\npartition=1 7\n", null)]
    [InlineData("lag note\n5 try=1\n7 try=2\n", null)]
    [InlineData("lag,note\n5,was lag=1\n7,was lag=2\n", "lag")]
    [InlineData("lag,note\n5,old value=1\n7,old value=2\n", null)]
    [InlineData("rate=100\nseed=1\nthreads=4\nlag\n5\n7\n", null)]
    [InlineData("5 a=1 b=2\n7 a=1 b=2\n", "1")]
    public void Read_PairsOrATableThatHoldsSome_FindsTheValues(string text, string? value) =>
        Assert.Equal([5, 7], Read(text, new() { Value = value }).Values);
}
