using Regen.Studies;
using static Regen.Streaming.Tests.Alerts.Stories;
using Row = Regen.Studies.Trouble.Row;

namespace Regen.Streaming.Tests.Alerts;

/// <summary>Events depend on the rows alone, and bad timestamps neither cause nor hide one.</summary>
public sealed class RuleTimeTests
{
    private static readonly string[] Rules = ["mean>300", "p95>300", "mean>300 for 1m", "errors>1%", "rate<1", "silent", "unusual"];

    public static TheoryData<double, double, double> Faults => new()
    {
        // The step between rows; for how many seconds from 1,200 on the timestamps are wrong, and by how much.
        { 0.25, 0.25, 3e9 }, { 0.25, 2, 3e9 }, { 0.25, 0.5, 3600 }, { 0.25, 0.25, -1e9 }, { 0.25, 1e9, -3600 }, { 0.25, 1e9, -40 },
        { 15, 15, 3e9 }, { 15, 15, 3600 }, { 15, 1e9, -3600 },
    };

    [Theory]
    [MemberData(nameof(Faults))]
    public void WrongTimestamps_NeitherFireNorBlind(double step, double lasting, double error)
    {
        string[] rules = ["mean>300", "mean>300 for 1m", "silent", step < 1 ? "rate<1" : "rate<1/min"];
        Row[] rows = [.. Merged(Every(step, 0, 3600, t => t is >= 1800 and < 2100 ? 5000 : 10), Every(step, 0, 3000, _ => 10, "b"))];
        Row Misdated(Row row) => row.Second >= 1200 && row.Second < 1200 + lasting ? row with { Second = row.Second + error } : row;
        Dictionary<(string, SeriesEventKind), double> Times(IEnumerable<Row> given) =>
            Run(given, rules).ToDictionary(news => (news.Id, news.Kind), news => Trouble.SecondOf(news.Time));

        Dictionary<(string, SeriesEventKind), double> right = Times(rows), wrong = Times(rows.Select(Misdated));

        Assert.Equal(6, right.Count);
        Assert.Equal(right.Keys.Order(), wrong.Keys.Order());
        Assert.All(right, news => Assert.InRange(wrong[news.Key] - (lasting > 1e6 ? error : 0) - news.Value, -60, 60));
    }

    [Theory]
    [InlineData("mean>300")]
    [InlineData("mean>300 for 2m")]
    public void Gap_IsNotOneLongSlice(string rule) => Assert.Empty(Story(
        rule, Every(15, 0, 600, t => t < 570 ? 10 : 400).Concat(Every(15, 7200, 9000, t => t < 7245 ? 400 : 10))));

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void RefreshesAndRestarts_ChangeNoEvent(int seed)
    {
        Row[] rows =
        [
            .. Merged(
                Trouble.Requests(4, 2400, seed, errors: t => t is > 300 and < 700 ? 0.1 : 0.001,
                    slow: t => t < 200 || t is > 1500 and < 1800 ? 0.6 : 0),
                Trouble.Requests(4, 2400, -seed - 7).Where(row => row.Second is < 900 or > 1300).Select(row => row with { Key = "b" })),
        ];
        List<SeriesEvent> whole = Run(rows, Rules);
        Assert.Equal(Rules.Order(), whole.Select(news => news.Rule).Distinct().Order());

        var (sink, random, saved) = (new Trouble.Recorder(), new Random(seed), (byte[]?)null);
        for (int from = 0, to; from < rows.Length; from = to)
        {
            SeriesSet set = Trouble.Open(sink, new MonitorOptions { Refresh = Refresh.EveryObservations(random.Next(100, 900)) }, Rules);
            _ = saved is null ? null : set.Restore(saved);
            Trouble.Add(set, rows[from..(to = Math.Min(rows.Length, from + random.Next(1, 1500)))]);
            saved = set.Save([]);
        }

        Assert.Equal(whole, sink.Events);
    }

    [Fact]
    public void Restore_WithoutARuleThatWasFiring_ClearsIt()
    {
        var sink = new Trouble.Recorder();
        SeriesSet first = Trouble.Open(sink, options: null, "mean>300");
        Trouble.Add(first, Every(15, 0, 300, _ => 5000));

        Trouble.Open(sink, options: null, "mean>9000").Restore(first.Save([]));

        Assert.Equal([SeriesEventKind.Fired, SeriesEventKind.Cleared], sink.Events.Select(news => news.Kind));
        Assert.Equal(sink.Events[0].Id, sink.Events[1].Id);
    }

    private static List<SeriesEvent> Run(IEnumerable<Row> rows, string[] rules)
    {
        var sink = new Trouble.Recorder();
        Trouble.Add(Trouble.Open(sink, new MonitorOptions { Refresh = Refresh.AtEnd }, rules), rows);
        return sink.Events;
    }
}
