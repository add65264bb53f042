namespace Regen.Connectors;

/// <summary>Reads on from a row to settle what it leaves open, and then goes back.</summary>
internal sealed class LookAhead(Format format, RowFilter filter, bool isLive)
{
    /// <summary>Live input is held up for no more rows than this while a clue is awaited.</summary>
    private const int MostLiveRows = 50;

    private readonly Row _row = new();

    public TextBuffer Text { get; set; } = null!;

    /// <summary>Whether the input is a pipe or a followed file, and rows are wanted as they come.</summary>
    public bool IsLive => isLive;

    /// <summary>Shows the visitor the kept rows from the given one on, until it returns false or the look ahead ends.</summary>
    /// <param name="from">The row just read.</param>
    /// <param name="isVital">Whether reading cannot go on without a clue, so that live input is worth waiting for.</param>
    /// <param name="visit">Returns whether it wants more.</param>
    public void Visit(Row from, bool isVital, Func<Row, bool> visit)
    {
        var (resume, patience, silent) = (Text.Cursor, Text.Patience, Notices.Silent);
        Text.Cursor = from.Start;
        Text.Hold();
        try
        {
            Text.Patience = isLive && !isVital ? Patience.Brief : Patience.Full;
            for (var rows = 1; format.Next(Text, _row, silent) == Step.Found && !_row.IsNewHeader; rows++)
            {
                if (_row.IsSound && filter.Keeps(_row) && !visit(_row))
                {
                    break;
                }

                if (isLive && isVital && rows == MostLiveRows)
                {
                    Text.Patience = Patience.Brief;
                }
            }
        }
        catch (InputException)
        {
            // The read proper will meet the fault again, after the rows before it.
        }
        finally
        {
            Text.Return(resume);
            Text.Patience = patience;
        }
    }
}
