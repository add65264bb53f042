namespace Regen.Connectors;

/// <summary>One record of a sample.</summary>
/// <param name="Text">Its bytes, without the line end.</param>
/// <param name="Start">Where it starts.</param>
/// <param name="End">Where the next line starts.</param>
/// <param name="IsAfterBlank">Whether a blank line stands above it.</param>
/// <param name="Comment">The comment above it that may name its fields, without its mark.</param>
/// <param name="IsUnderFields">Whether that comment says that it does.</param>
internal sealed record TableLine(byte[] Text, Cursor Start, Cursor End, bool IsAfterBlank, byte[]? Comment, bool IsUnderFields = false);

/// <summary>The first records of a text, without its blank lines and comments.</summary>
internal sealed class TableLines
{
    public List<TableLine> Lines { get; } = [];

    /// <summary>The same, but with lines such as <c>#general,5</c>, for a table that has no others.</summary>
    public List<TableLine> WithHashed { get; } = [];

    /// <summary>The delimiter that a <c>sep=</c> line gave.</summary>
    public byte? Delimiter { get; private set; }

    /// <summary>Whether a timestamp was taken off the front of each line.</summary>
    public bool HadStamps { get; private init; }

    /// <summary>Takes up to so many records, and about 1 KiB for each. The step says why it stopped short.</summary>
    public static TableLines Take(TextBuffer text, int count, out Step step)
    {
        var sample = new TableLines();
        var (blank, comment, room) = (false, default(byte[]), 1024L * Math.Min(count, 2000));
        byte[]? fields = null;
        for (step = Step.Found; sample.Lines.Count < count && (room > 0 || sample.Lines.Count < 4);)
        {
            if ((step = TextLines.PeekRecord(text, out var end, out var next)) != Step.Found)
            {
                break;
            }

            var start = text.Cursor;
            var record = text.Unread[..end];
            var line = CellText.Trim(record);
            text.Advance(next);
            if (end > text.MaxLineBytes)
            {
                continue;
            }

            if (TextLines.FieldNames(line) is { IsEmpty: false } names)
            {
                if (sample.Lines.Count > 0 && fields is not null && !names.SequenceEqual(fields))
                {
                    step = Step.End;   // Of this table.
                    break;
                }

                fields = names.ToArray();
            }
            else if (sample.WithHashed.Count == 0
                && record.Trim("\" "u8) is [(byte)'s' or (byte)'S', (byte)'e' or (byte)'E', (byte)'p' or (byte)'P',
                    (byte)'=', var delimiter, ..] named
                && !named[5..].ContainsAnyExcept(delimiter))
            {
                sample.Delimiter = delimiter;
            }
            else if (TextLines.IsBlank(line))
            {
                blank |= !TextLines.IsRule(line);
            }
            else if (!TextLines.IsComment(line))
            {
                sample.Lines.Add(new TableLine(record.ToArray(), start, text.Cursor, blank, fields ?? comment, fields is not null));
                sample.WithHashed.Add(sample.Lines[^1]);
                (blank, comment, room) = (false, null, room - end);
            }
            else
            {
                comment = line[0] is (byte)'#' or (byte)'/' or (byte)'%' ? line.TrimStart("#/%"u8).ToArray() : null;
                if (line is [(byte)'#', not (byte)' ', ..] && line.Length < 1024 && sample.WithHashed.Count < count)
                {
                    sample.WithHashed.Add(new TableLine(record.ToArray(), start, text.Cursor, blank, null));
                }
            }
        }

        return sample;
    }

    /// <summary>The lines as they were before something like <c>ts</c> put a timestamp in front of each; null if nothing did.</summary>
    public TableLines? WithoutStamps()
    {
        var (bare, blank) = (new TableLines { HadStamps = true }, false);
        foreach (var line in Lines)
        {
            var rest = LineStamp.Strip(line.Text);
            if (rest.Length == line.Text.Length || line.IsAfterBlank)
            {
                return null;
            }

            if (TextLines.IsBlank(CellText.Trim(rest)) || TextLines.IsComment(CellText.Trim(rest)))
            {
                blank |= CellText.Trim(rest).IsEmpty;
                continue;
            }

            bare.Lines.Add(line with { Text = rest.ToArray(), IsAfterBlank = blank });
            blank = false;
        }

        return bare;
    }

    /// <summary>Where JSON lines start under a banner; null unless most lines are JSON objects.</summary>
    public Cursor? FirstOfJson()
    {
        var objects = Lines.FindAll(
            line => CellText.Trim(line.Text) is [(byte)'{', .., (byte)'}'] or [(byte)'{', .., (byte)'}', (byte)',']);
        return objects.Count == 0 || objects.Count * 2 < Lines.Count
            ? null
            : (Lines[0].Text is [(byte)'{', ..] ? Lines[0] : objects[0]).Start;
    }

    /// <summary>
    /// Where JSON lines start that each stand behind a prefix, such as a container's name. Null unless most lines do, and the
    /// value is in the JSON: a table may have JSON in its last column.
    /// </summary>
    public Cursor? FirstOfPrefixedJson(string? value)
    {
        var objects = Lines.FindAll(line => CellText.Trim(line.Text) is [.., (byte)'}'] && JsonText.RecordStart(line.Text) > 0);
        if (objects.Count == 0 || objects.Count * 2 < Lines.Count || (value is not null && ColumnNames.IsNumber(value, out _)))
        {
            return null;
        }

        var field = value is null ? null : JsonFields.Normalise(value).Split('.', '[')[0];
        bool HasValue(byte[] line) => field is null ? !HasNumber(line.AsSpan(..JsonText.RecordStart(line)))
            : CellText.Decode(line.AsSpan(JsonText.RecordStart(line)..)).Contains($"\"{field}", StringComparison.OrdinalIgnoreCase);
        var isHeaded = Lines[0] != objects[0] && PairDetector.IsHeader(Lines[0], value ?? "value");
        return !isHeaded && (field is null ? objects.TrueForAll(line => HasValue(line.Text)) : objects.Exists(line => HasValue(line.Text)))
            ? objects[0].Start
            : null;
    }

    /// <summary>Whether a word of the text is a number, leaving aside its timestamp.</summary>
    private static bool HasNumber(ReadOnlySpan<byte> text)
    {
        text = text.Overlaps(LineStamp.Find(text), out var at) && at <= 1 ? text[(at + LineStamp.Find(text).Length)..] : text;
        foreach (var word in text.SplitAny(" \t,;|="u8))
        {
            if (CellKinds.Of(text[word]) == CellKind.Number)
            {
                return true;
            }
        }

        return false;
    }
}
