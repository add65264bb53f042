namespace Regen.Connectors;

internal enum JsonShape : byte
{
    /// <summary>One record a line.</summary>
    Lines,

    /// <summary>Records one after another, over any number of lines.</summary>
    Values,

    /// <summary>The items of an array, which may lie inside objects.</summary>
    Array,

    /// <summary>One record a line, behind a prefix such as a container's name.</summary>
    Prefixed,
}

/// <summary>
/// Finds each record of a JSON input without holding more than one, so a document of any size may stand on one line.
/// The cursor's section counts the brackets that are open on the way to the array.
/// </summary>
/// <param name="Shape">How records are laid out.</param>
/// <param name="Path">The property names that lead to the array.</param>
/// <param name="Limit">The most bytes in a record.</param>
/// <param name="MaxDepth">The deepest nesting of a record.</param>
internal sealed record JsonRecords(JsonShape Shape, string[] Path, int Limit, int MaxDepth)
{
    /// <summary>A section that no bracket makes: inside a record that was too long, whose end is being looked for.</summary>
    private const int InLongRecord = int.MaxValue;

    public bool IsLines => Shape is JsonShape.Lines or JsonShape.Prefixed;

    public static JsonRecords Read(BinaryReader reader, int limit, int maxDepth) =>
        new((JsonShape)reader.ReadByte(), reader.ReadList(reader.ReadString), limit, maxDepth);

    public void Write(BinaryWriter writer)
    {
        writer.Write((byte)Shape);
        writer.WriteList(Path, writer.Write);
    }

    /// <summary>
    /// Moves to the next record, which then starts the unread text, and gives its length and how much to consume for it.
    /// Where faults are skipped, the length may be past the limit.
    /// </summary>
    public Step Peek(TextBuffer text, out int length, out int next) =>
        IsLines ? PeekLine(text, out length, out next) : PeekValue(text, out length, out next);

    /// <summary>The JSON of a record that was found. Some loggers put a comma or a record separator between lines.</summary>
    public ReadOnlySpan<byte> Json(ReadOnlySpan<byte> record) =>
        CellText.Trim(Shape == JsonShape.Prefixed ? record[Math.Max(0, JsonText.RecordStart(record))..] : record).TrimEnd((byte)',')
            .TrimStart((byte)0x1E);

    /// <summary>Consumes a record that is past the limit as a row with that problem; false if it is within it.</summary>
    public bool TookLong(TextBuffer text, Row row, int length, int next)
    {
        if (IsLines || length <= Limit)
        {
            return IsLines && Format.TookLongLine(text, row, length, next);
        }

        row.Clear();
        (row.Start, row.Problem) = (text.Cursor, Format.TooLong("JSON record", Limit));
        text.Advance(1);
        text.Section = InLongRecord;
        return true;
    }

    /// <summary>Finds the next record that starts a line, as each does when they are printed one after another.</summary>
    private static Step PassLongRecord(TextBuffer text)
    {
        int found;
        while ((found = text.Unread.IndexOf("\n{"u8)) < 0)
        {
            text.Advance(Math.Max(0, text.Unread.Length - 1));
            if (text.Reach(1) is not Step.Found and var step)
            {
                return step;
            }
        }

        text.Advance(found + 1);
        text.Section = 0;
        return Step.Found;
    }

    private static Step PeekLine(TextBuffer text, out int length, out int next)
    {
        while (true)
        {
            var step = text.PeekLine(out length, out next);
            if (step != Step.Found || length > text.MaxLineBytes
                || (CellText.Trim(text.Unread[..length]) is { IsEmpty: false } line && !TextLines.IsComment(line)))
            {
                return step;
            }

            text.Advance(next);
        }
    }

    private static Step Unfinished(TextBuffer text, Step step) => step == Step.End && !text.IsCutOff
        ? throw new InputException($"The JSON is cut short: it ends at line {Excerpt.Count(text.Lines + 1)} with a bracket still open.")
        : step;

    private static InputException Unexpected(TextBuffer text) =>
        new($"Line {Excerpt.Count(text.Lines + 1)}: the JSON is damaged at {Excerpt.Of(text.Unread[..1])}.");

    private Step PeekValue(TextBuffer text, out int length, out int next)
    {
        for (length = next = 0; ;)
        {
            var at = 0;
            var step = text.Section == InLongRecord ? PassLongRecord(text) : Step.Found;
            if (step != Step.Found || (step = JsonText.SkipSpace(text, ref at)) != Step.Found)
            {
                return text.Section is > 0 and not InLongRecord ? Unfinished(text, step) : step;
            }

            text.Advance(at);
            var (first, inArray) = (text.Unread[0], Shape == JsonShape.Array && text.Section == Path.Length + 1);
            if (text.Section > 0 && first == (inArray ? ']' : '}'))
            {
                text.Advance(1, 0);
                text.Section--;
            }
            else if (inArray || Shape == JsonShape.Values)
            {
                step = FindEnd(text, 0, out length);
                next = length;

                // A number at the very end is whole.
                return step == Step.End && !inArray && first is not ((byte)'{' or (byte)'[') && !text.IsCutOff
                    ? Step.Found
                    : Unfinished(text, step);
            }
            else if ((step = text.Section == 0 ? Enter(text, 0) : PassProperty(text)) != Step.Found)
            {
                return Unfinished(text, step);
            }
        }
    }

    private Step Enter(TextBuffer text, int at)
    {
        if (text.Unread[at] != (text.Section == Path.Length ? '[' : '{'))
        {
            throw Unexpected(text);
        }

        text.Advance(at + 1);
        text.Section++;
        return Step.Found;
    }

    /// <summary>Goes into a property that lies on the path, or over one that does not.</summary>
    private Step PassProperty(TextBuffer text)
    {
        var step = text.Unread[0] == '"' ? FindEnd(text, 0, out var nameEnd) : throw Unexpected(text);
        var at = nameEnd;
        if (step != Step.Found || (step = JsonText.SkipSpace(text, ref at)) != Step.Found)
        {
            return step;
        }

        at = text.Unread[at] == ':' ? at + 1 : throw Unexpected(text);
        if ((step = JsonText.SkipSpace(text, ref at)) != Step.Found)
        {
            return step;
        }

        if (text.Unread[at] is (byte)'{' or (byte)'[' && text.Section <= Path.Length
            && CellText.Decode(text.Unread[1..(nameEnd - 1)]) == Path[text.Section - 1])
        {
            return Enter(text, at);
        }

        step = FindEnd(text, at, out var end);
        text.Advance(step == Step.Found ? end : 0);
        return step;
    }

    private Step FindEnd(TextBuffer text, int from, out int end)
    {
        var step = JsonText.FindEnd(text, from, Limit, MaxDepth, out end);
        end = end >= 0 ? end : text.SkipsFaults && Shape == JsonShape.Values ? Limit + 1 : throw text.TooLong("The JSON record on line");
        return step;
    }
}
