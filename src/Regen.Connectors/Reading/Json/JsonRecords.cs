namespace Regen.Connectors;

internal enum JsonShape : byte
{
    /// <summary>One record a line.</summary>
    Lines,

    /// <summary>Records one after another, over any number of lines.</summary>
    Values,

    /// <summary>The items of an array, which may lie inside objects.</summary>
    Array,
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
    /// <summary>Moves to the next record, which then starts the unread text, and gives its length and how much to consume for it.</summary>
    public Step Peek(TextBuffer text, out int length, out int next) => Shape == JsonShape.Lines ? PeekLine(text, out length, out next) : PeekValue(text, out length, out next);

    private static Step PeekLine(TextBuffer text, out int length, out int next)
    {
        while (true)
        {
            var step = text.PeekLine(out length, out next);
            if (step != Step.Found || (CellText.Trim(text.Unread[..length]) is { IsEmpty: false } line && !TextLines.IsComment(line)))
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
            var step = JsonText.SkipSpace(text, ref at);
            if (step != Step.Found)
            {
                return text.Section > 0 ? Unfinished(text, step) : step;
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
                return step == Step.End && !inArray && first is not ((byte)'{' or (byte)'[') && !text.IsCutOff ? Step.Found : Unfinished(text, step);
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

        if (text.Unread[at] is (byte)'{' or (byte)'[' && text.Section <= Path.Length && CellText.Decode(text.Unread[1..(nameEnd - 1)]) == Path[text.Section - 1])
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
        return end >= 0 ? step : throw text.TooLong("The JSON record on line");
    }
}
