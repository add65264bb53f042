using Regen.Cli.Terminal;
using Regen.Streaming;

namespace Regen.Cli.Output;

/// <summary>Prints one table of the latest results when it is disposed, with a sentence on each status.</summary>
internal sealed class TableSink(Shell shell) : IResultSink, IDisposable
{
    public LatestResults Latest { get; } = new();

    /// <summary>The cells that a line may take up. A file or a pipe has room for every column.</summary>
    public static int Width(Shell shell) => shell.OutputIsTerminal ? shell.Size().Width - 1 : int.MaxValue / 2;

    public void Publish(SeriesResult result) => Latest.Publish(result);

    public void Remove(string series, string? topic, int? partition) => Latest.Remove(series, topic, partition);

    public void Dispose()
    {
        var results = Latest.InOrder();
        if (results.Count == 0)
        {
            return;
        }

        var width = Width(shell);
        var table = new ResultTable(history: false);
        table.Fit(results, width);
        shell.Print([new Line(table.Heading, Ink.Bold)]);
        shell.Print(results.SelectMany(result => table.Row(result, width)));
        shell.Print(StatusNotes.For(results, width));
        shell.Output.Flush();
    }
}
