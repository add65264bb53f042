namespace Regen.Connectors;

/// <summary>JSON records that each hold many rows. The cursor stays on a record until its last row, and counts the rows taken.</summary>
internal abstract class ManyRowFormat(string[] names, JsonRecords records) : Format(names)
{
    /// <summary>How many times as long as a line such a record may be.</summary>
    public const int RecordInLines = 16;

    private (TextBuffer? Text, long Offset, int Next, int Rows) _loaded;

    public override bool IsLines => records.IsLines;

    public override bool HasRowInEachLine => false;

    protected JsonRecords Records => records;

    public override Step Next(TextBuffer text, Row row, Notices notices)
    {
        while (true)
        {
            row.Clear();
            if (Load(text, row) is var step && (step != Step.Found || row.Problem is not null))
            {
                return step;
            }

            var hasRow = text.Item < _loaded.Rows;
            if (hasRow)
            {
                Fill(text.Item, row);
                row.Start = text.Cursor;
            }

            // The last row moves the cursor on, so that a position is past all that it has covered.
            if (++text.Item >= _loaded.Rows)
            {
                PassRecord(text);
            }

            if (hasRow)
            {
                return Step.Found;
            }
        }
    }

    /// <summary>Takes a record in hand, and returns how many rows it has; or gives its problem.</summary>
    protected abstract int Parse(TextBuffer text, ReadOnlySpan<byte> json, out string? problem);

    protected abstract void Fill(int index, Row row);

    /// <summary>Parses the record at the cursor, unless it is the one in hand. A faulty one is consumed, as a row with a problem.</summary>
    protected Step Load(TextBuffer text, Row row)
    {
        if (_loaded.Text == text && _loaded.Offset == text.Cursor.Offset)
        {
            return Step.Found;
        }

        var step = records.Peek(text, out var length, out var next);
        if (step != Step.Found || records.TookLong(text, row, length, next))
        {
            return step;
        }

        _loaded = default;
        var json = records.Json(text.Unread[..length]);
        var rows = Parse(text, json, out var problem);
        if (problem is null)
        {
            _loaded = (text, text.Cursor.Offset, next, rows);
        }
        else
        {
            (row.Start, row.Problem) = (text.Cursor, JsonText.Problem(text, json, records.MaxDepth, problem));
            text.Advance(next);
        }

        return step;
    }

    protected void PassRecord(TextBuffer text)
    {
        text.Advance(_loaded.Next);
        text.Item = 0;
    }

    /// <summary>Forgets the record in hand.</summary>
    protected void Unload() => _loaded = default;
}
