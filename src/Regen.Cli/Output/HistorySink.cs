using Regen.Cli.Terminal;
using Regen.Streaming;

namespace Regen.Cli.Output;

/// <summary>Prints a table with a row for every update. The heading is repeated when the columns have had to change.</summary>
internal sealed class HistorySink(Shell shell) : IResultSink, IDisposable
{
    private const int MaxWaitingRows = 2000;

    private readonly ResultTable _table = new(history: true);
    private readonly List<SeriesResult> _waiting = [];
    private readonly LatestResults _latest = new();
    private string? _heading;

    public void Publish(SeriesResult result)
    {
        _latest.Publish(result);
        _waiting.Add(result);
        if (_waiting.Count == MaxWaitingRows)
        {
            Flush();
        }
    }

    public void Announce(SeriesEvent news)
    {
        if (news is { IsRestored: false, Kind: not SeriesEventKind.Changed })
        {
            Flush();
            shell.Print([IncidentLines.Of(news)]);
            shell.Output.Flush();
        }
    }

    public void Remove(SeriesIdentity series) => _latest.Remove(series);

    public void Flush()
    {
        if (_waiting.Count == 0)
        {
            return;
        }

        var width = TableSink.Width(shell);
        _table.Fit(_waiting, width);
        if (_table.Heading != _heading)
        {
            _heading = _table.Heading;
            shell.Print([new Line(_heading, Ink.Bold)]);
        }

        shell.Print(_waiting.SelectMany(result => _table.Row(result, width)));
        _waiting.Clear();
        shell.Output.Flush();
    }

    public void Dispose()
    {
        Flush();
        var (latest, width) = (_latest.InOrder(), TableSink.Width(shell));
        if (latest.FindAll(result => EpochRow.Under(result).Any()) is [_, ..] changed)
        {
            shell.Print([new Line(), .. TableSink.Lines(changed, width, withEpochs: true)]);
        }

        shell.Print(StatusNotes.For(latest, width));
        shell.Output.Flush();
    }
}
