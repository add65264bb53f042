using Regen.Studies;
using Row = Regen.Studies.Trouble.Row;

namespace Regen.Streaming.Tests.Alerts;

/// <summary>Hand-made rows, and their events in short.</summary>
internal static class Stories
{
    /// <summary>A row at each step, from one second up to another.</summary>
    public static IEnumerable<Row> Every(double step, double from, double until, Func<double, double> value, string key = "a") =>
        Enumerable.Range(0, (int)Math.Round((until - from) / step)).Select(i => from + (i * step))
            .Select(t => new Row(t, value(t), Key: key));

    public static IEnumerable<Row> Merged(params IEnumerable<Row>[] series) => series.SelectMany(rows => rows).OrderBy(row => row.Second);

    /// <summary>Such as <c>fired 630, cleared 1020</c>.</summary>
    public static string Told(this IEnumerable<SeriesEvent> events) =>
        string.Join(", ", events.Select(news => FormattableString.Invariant($"{Names.Of(news.Kind)} {Trouble.SecondOf(news.Time):0}")));

    public static string Story(string rule, IEnumerable<Row> rows, MonitorOptions? options = null) =>
        Trouble.Replay(rows, rule, options).Told();
}
