using Regen.Cli.Terminal;
using Regen.Streaming;

namespace Regen.Cli.Output;

/// <summary>Prints one table of the latest results when it is disposed, with a sentence on each status.</summary>
internal sealed class TableSink(Shell shell) : IResultSink, IDisposable
{
    private const int MostIncidents = 20;

    public LatestResults Latest { get; } = new();

    public IncidentLog Incidents { get; } = new();

    /// <summary>The cells that a line may take up. A file or a pipe has room for every column.</summary>
    public static int Width(Shell shell) => shell.OutputIsTerminal ? shell.Size().Width - 1 : int.MaxValue / 2;

    /// <summary>The heading and the rows.</summary>
    public static List<Line> Lines(List<SeriesResult> results, int width, bool withEpochs)
    {
        var table = new ResultTable(history: false, withEpochs);
        table.Fit(results, width);
        return [new Line(table.Heading, Ink.Bold), .. results.SelectMany(result => table.Row(result, width))];
    }

    public void Publish(SeriesResult result) => Latest.Publish(result);

    public void Announce(SeriesEvent news) => Incidents.Add(news);

    public void Remove(SeriesIdentity series) => Latest.Remove(series);

    public void Dispose()
    {
        var results = Latest.InOrder();
        if (results.Count == 0)
        {
            return;
        }

        shell.Print(Lines(results, Width(shell), withEpochs: true));
        shell.Print(StatusNotes.For(results, Width(shell)));
        shell.Print(IncidentLines.Of(Incidents, MostIncidents));
        shell.Output.Flush();
    }
}
