using System.Text.Json;
using static Regen.Cli.Tests.Data;

namespace Regen.Cli.Tests.Commands;

public sealed class EventTests
{
    private const long Start = 1_767_225_600;

    // Two queues read every 15 s. That of mail is at 5,000 from the tenth minute to the twentieth.
    private static readonly string Queues = "time,queue,wait_ms\n" + Rows(
        from second in Enumerable.Range(0, 200).Select(i => 15 * i) from queue in (string[])["mail", "orders"] select (second, queue),
        (row, _) => $"{Start + row.second},{row.queue},{(row is { queue: "mail", second: >= 600 and < 1200 } ? 5000 : 10)}");

    [Theory]
    [InlineData("analyze")]
    [InlineData("analyze --every 7")]
    [InlineData("analyze --every 1m")]
    [InlineData("watch")]
    public void Events_AreTheSameHoweverResultsAreAskedFor(string command)
    {
        const string Rule = "mean{queue=mail,queue=x}>0.1s";
        JsonElement[] events = Alerts(InProcess.Run($"{command} --key queue --alert {Rule} --format events", Queues));

        string Line(string kind, string time, int seen, string reason) =>
            $$"""{"event":"{{kind}}","id":"{{events[0].Text("id")}}","series":"mail","labels":{"queue":"mail"},"rule":"{{Rule}}","time":"""
            + $$""" "2026-01-01T{{time}}Z","since":"2026-01-01T00:10:00Z","seen":{{seen}},"value":5000,"unit":"ms",""".TrimStart()
            + $"\"reason\":\"{reason}\"}}";
        Assert.Equal(
            [
                Line("fired", "00:10:30", 43, "mean has been 5,000 ms for 30 s, against a limit of 100 ms."),
                Line("cleared", "00:22:00", 89, "mean has been back under 100 ms for 2 min. At worst it was 5,000 ms."),
            ],
            events.Select(news => news.GetRawText()));
    }

    [Fact]
    public void Table_SaysWhenAnAlertFiredAndCleared() => Assert.Contains(
        "  mean>100 on mail: fired 2026-01-01 00:10:30 UTC, since 00:10:00, cleared 00:22:00",
        InProcess.Run("analyze --key queue --alert mean>100 --format table", Queues).Succeeded().Lines);

    [Fact]
    public void SelectorThatMatchesNothing_GetsAWarning() => Assert.Contains(
        "The selector of 'mean{queue=male}>100' matches no series",
        InProcess.Run("analyze --key queue --alert mean{queue=male}>100", Queues).Error,
        StringComparison.Ordinal);

    [Theory]
    [InlineData("2026-01-01T00:00:00Z", "soon")]
    [InlineData("01/02/2026 10:00:00", "01/02/2026 10:00:01")]
    [InlineData("40000", "40001")]
    public void TimeThatOnlyRulesWant_CostsNoValue(string usual, string odd)
    {
        // Not the last row: there, a word in place of a time is taken for a footer, whether or not times are read.
        string input = "time,v\n" + Rows(Enumerable.Range(0, 3000), (i, _) => $"{(i == 2900 ? odd : usual)},{i % 7}");

        JsonElement result = InProcess.Run("analyze --value v --alert mean>100 --format json", input).Succeeded().Results[0];

        Assert.Equal((3000, 0), (result.Number("seen"), result.Number("skipped")));
    }

    [Theory]
    [InlineData("", 4)]
    [InlineData(" --spacing 15s", 3)]
    public void LagThatIsPastFromItsFirstValue_DoesNotPass(string flags, int code) => Assert.Equal(
        code,
        InProcess.Run($"analyze --window 60 --alert mean>5000{flags}",
            Column(Enumerable.Range(0, 40).Select(i => 90_000.0 + (i * 500) + (i % 3 * 700)))).ExitCode);

    [Fact]
    public void Change_SaysWhichWayItWent()
    {
        string input = Column(Waits(9000).Select((wait, i) => wait + (i is >= 3000 and < 6000 ? 50 : 0)));

        JsonElement[] events = InProcess.Run("analyze --format events", input).Succeeded().Results;

        Assert.Equal(["mean rose", "mean fell"], events.Select(news => news.Text("reason")[..9]));
        Assert.All(events, news => Assert.Equal(("changed", null, null), (news.Text("event"), news.Text("rule"), news.Text("time"))));
    }

    private static JsonElement[] Alerts(Outcome run) => [.. run.Succeeded().Results.Where(news => news.Text("event") != "changed")];
}
