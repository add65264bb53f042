using Regen.Cli.Terminal;
using Regen.Streaming;

namespace Regen.Cli.Output;

/// <summary>
/// Lays results out in columns. To fit a narrow terminal it drops the lesser columns, then shortens names, and at last
/// gives each result several lines. Columns only ever widen, so rows that are printed later still line up.
/// </summary>
/// <param name="history">Whether there is a row for every update.</param>
/// <param name="withEpochs">Whether a result's epochs are listed under it.</param>
internal sealed class ResultTable(bool history, bool withEpochs = false)
{
    private const int Gap = 2;
    private const int ShortestName = 12;
    private const int FairName = 28;
    private const int LongestName = 200;

    private readonly Dictionary<ResultColumn, int> _widest = new(ReferenceEqualityComparer.Instance);
    private List<ResultColumn> _columns = [];
    private List<Slot>? _slots;
    private string _level = "";

    /// <summary>The heading, as laid out by the last <see cref="Fit"/>.</summary>
    public string Heading => _slots is null
        ? $"estimate [{_level} interval]"
        : string.Concat(_slots.Select((slot, i) => Pad(Title(slot.Column), i)));

    /// <summary>Makes room for these results, within a width.</summary>
    public void Fit(IEnumerable<SeriesResult> results, int width)
    {
        foreach (var result in results)
        {
            _columns = _columns.Count > 0 ? _columns : DecisionColumns.For(result, history);
            _level = ResultColumn.Percent(result.Estimate.Level);
            List<EpochRow> epochs = [.. Epochs(result)];
            foreach (var column in _columns)
            {
                var widest = TerminalText.Width(Text(column, result));
                foreach (var epoch in epochs)
                {
                    widest = Math.Max(widest, TerminalText.Width(column.EpochCell(epoch)));
                }

                _widest[column] = Math.Max(_widest.GetValueOrDefault(column), widest);
            }
        }

        List<Slot> slots = [.. _columns.Where(column => _widest.GetValueOrDefault(column) > 0)
            .Select(column => new Slot(column, Math.Clamp(_widest[column], Title(column).Length, LongestName)))];
        int Excess() => slots.Sum(slot => slot.Width + Gap) - Gap - width;

        void ShortenNames(int least)
        {
            if (slots.Find(slot => slot.Column == ResultColumn.Series) is { } names && Excess() > 0)
            {
                names.Width = Math.Max(Math.Min(names.Width, least), names.Width - Excess());
            }
        }

        var wanted = slots.Find(slot => slot.Column == ResultColumn.Series)?.Width ?? 0;
        ShortenNames(FairName);
        while (Excess() > 0 && slots.Where(slot => slot.Column.Worth is not null).MinBy(slot => slot.Column.Worth) is { } least)
        {
            slots.Remove(least);
        }

        slots.Find(slot => slot.Column == ResultColumn.Series)?.Width = wanted;
        ShortenNames(ShortestName);
        _slots = Excess() > 0 ? null : slots;
    }

    /// <summary>The line of one result, or its lines if the columns did not fit; then those of its epochs.</summary>
    public Line[] Row(SeriesResult result, int width) => _slots is null
        ? [.. Stack(result, width), .. Epochs(result).Select(Stack)]
        : [Cells(column => Text(column, result), result), .. Epochs(result)
            .Select(row => Cells(column => column.EpochCell(row), row.AsResult))];

    private static Line Stack(EpochRow row) =>
        new Line($"  {row.Range}: {ResultColumn.Estimate.EpochCell(row)} {ResultColumn.Interval.EpochCell(row)} ")
            .Add(ResultColumn.Status.EpochCell(row), ResultColumn.StatusInk(row.AsResult));

    private static Line[] Stack(SeriesResult result, int width)
    {
        if (result.Estimate.Comparison is not null)
        {
            return DecisionColumns.Stack(result, width);
        }

        var status = Text(ResultColumn.Status, result);
        var statistic = Text(ResultColumn.Statistic, result);
        var name = TerminalText.Abridge(
            Text(ResultColumn.Series, result), Math.Max(ShortestName / 2, width - statistic.Length - status.Length - 3));
        Line[] lines =
        [
            new Line($"{name} {statistic}  ").Add(status, ResultColumn.StatusInk(result)),
            new Line($"  {Text(ResultColumn.Estimate, result)} {Text(ResultColumn.Interval, result)} {Text(ResultColumn.Unit, result)}"
                .TrimEnd()),
        ];
        lines = Text(ResultColumn.Overall, result) is { Length: > 0 } overall ? [.. lines, new Line($"  overall {overall}")] : lines;
        lines = [.. lines, .. result.Estimate.Requirements.Select(requirement => new Line($"  {requirement}"))];
        return result.Estimate.Alerts.Count == 0 ? lines : [.. lines, new Line($"  alert: {Text(ResultColumn.Alerts, result)}", Ink.Red)];
    }

    private static string Text(ResultColumn column, SeriesResult result) => TerminalText.Safe(column.Cell(result));

    private IEnumerable<EpochRow> Epochs(SeriesResult result) => withEpochs ? EpochRow.Under(result) : [];

    private Line Cells(Func<ResultColumn, string> text, SeriesResult inked)
    {
        var line = new Line();
        var last = _slots!.FindLastIndex(slot => text(slot.Column).Length > 0);
        for (var i = 0; i <= last; i++)
        {
            var cell = Pad(TerminalText.Abridge(text(_slots[i].Column), _slots[i].Width), i);
            line.Add(i == last ? cell.TrimEnd() : cell, _slots[i].Column.Ink(inked));
        }

        return line;
    }

    private string Title(ResultColumn column) =>
        column.Heading == ResultColumn.Interval.Heading ? $"{_level} {column.Heading}" : column.Heading;

    private string Pad(string text, int index)
    {
        var slot = _slots![index];
        var spaces = new string(' ', slot.Width - TerminalText.Width(text));
        return index == _slots.Count - 1
            ? slot.Column.AlignRight ? spaces + text : text
            : (slot.Column.AlignRight ? spaces + text : text + spaces) + new string(' ', Gap);
    }

    private sealed class Slot(ResultColumn column, int width)
    {
        public ResultColumn Column { get; } = column;

        public int Width { get; set; } = width;
    }
}
