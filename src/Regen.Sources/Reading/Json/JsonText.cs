namespace Regen.Connectors;

/// <summary>
/// What must be known of JSON before it goes to the parser: where a value ends, and what Python writes that JSON forbids.
/// </summary>
internal static class JsonText
{
    public static bool IsSpace(byte b) => b is (byte)' ' or (byte)'\t' or (byte)'\r' or (byte)'\n' or 0;

    /// <summary>Where the first object with a field starts in a line, or -1.</summary>
    public static int RecordStart(ReadOnlySpan<byte> line)
    {
        for (var at = 0; line[at..].IndexOf((byte)'{') is >= 0 and var found;)
        {
            at += found + 1;
            if (line[at..].TrimStart((byte)' ') is [(byte)'"', not (byte)'"', ..])
            {
                return at - 1;
            }
        }

        return -1;
    }

    /// <summary>False for text that is plainly no JSON value.</summary>
    public static bool MayBeValue(ReadOnlySpan<byte> text) => CellText.Trim(text) is var trimmed && trimmed switch
    {
        [(byte)'{', .., (byte)'}'] or [(byte)'[', .., (byte)']'] or [(byte)'"', .., (byte)'"'] => true,
        _ => PlainNumber.TryParse(trimmed, out _) || MissingValue.Is(trimmed) || trimmed.SequenceEqual("true"u8)
            || trimmed.SequenceEqual("false"u8),
    };

    /// <summary>The text with each bare NaN or Infinity as an empty string, which is a missing value.</summary>
    public static ReadOnlySpan<byte> WithoutNonFinite(ReadOnlySpan<byte> json)
    {
        if (json.IndexOf("NaN"u8) < 0 && json.IndexOf("Infinity"u8) < 0)
        {
            return json;
        }

        var copy = json.ToArray();
        var scan = default(Scan);
        for (var at = 0; at < copy.Length; at++)
        {
            var rest = json[at..];
            var length = scan.InString ? 0
                : rest.StartsWith("NaN"u8) ? 3
                : rest.StartsWith("Infinity"u8) ? 8
                : rest.StartsWith("-Infinity"u8) ? 9
                : 0;
            if (length > 0)
            {
                "\"\"       "u8[..length].CopyTo(copy.AsSpan(at));
                at += length - 1;
            }

            scan.Take(json[at]);
        }

        return copy;
    }

    public static int Depth(ReadOnlySpan<byte> json)
    {
        var scan = default(Scan);
        var deepest = 0;
        foreach (var b in json)
        {
            scan.Take(b);
            deepest = Math.Max(deepest, scan.Depth);
        }

        return deepest;
    }

    /// <summary>
    /// Finds the end of the value that starts at an index of the unread text. <see cref="Step.End"/> means that the text ends
    /// inside it. If it is longer than the limit, the end is -1. The brackets open around it count towards its depth.
    /// </summary>
    public static Step FindEnd(TextBuffer text, int from, int limit, int maxDepth, out int end)
    {
        var scan = default(Scan);
        var isScalar = text.Unread[from] is not ((byte)'{' or (byte)'[' or (byte)'"');
        for (end = from; ;)
        {
            var unread = text.Unread;
            for (; end < unread.Length; end++)
            {
                var b = unread[end];
                if (isScalar && end > from && (IsSpace(b) || b is (byte)',' or (byte)']' or (byte)'}'))
                {
                    return Step.Found;
                }

                if (end - from >= limit)
                {
                    end = -1;
                    return Step.Found;
                }

                scan.Take(b);
                if (text.Section + scan.Depth > maxDepth && !text.SkipsFaults)
                {
                    throw TooDeep(text.Lines + 1, maxDepth);
                }

                if (!isScalar && scan.Depth == 0 && !scan.InString)
                {
                    end++;
                    return Step.Found;
                }
            }

            if (text.Reach(end) is not Step.Found and var step)
            {
                return step;
            }
        }
    }

    /// <summary>Finds the next byte that is not white space, a comma or part of a comment line.</summary>
    public static Step SkipSpace(TextBuffer text, ref int at)
    {
        for (var inComment = false; ; at++)
        {
            if (text.Reach(at) is not Step.Found and var step)
            {
                return step;
            }

            var b = text.Unread[at];
            inComment = inComment ? b is not ((byte)'\n' or (byte)'\r') : b is (byte)'/' or (byte)'#' or (byte)'`';
            if (!inComment && !IsSpace(b) && b is not ((byte)',' or 0x1E))
            {
                return Step.Found;
            }

            if (at > TextBuffer.LookAheadBytes + text.MaxLineBytes)
            {
                throw text.TooLong("The blank stretch from line");
            }
        }
    }

    public static InputException TooDeep(long line, int maxDepth) =>
        InputException.OfRow(
            line, $"the JSON is nested more than {Excerpt.Count(maxDepth)} deep", "If that is right, raise ReadOptions.MaxJsonDepth.");

    /// <summary>What is wrong with a record that the parser refused. Too deep a one is an error, unless faults are skipped.</summary>
    public static string Problem(TextBuffer text, ReadOnlySpan<byte> json, int maxDepth, string problem)
    {
        var tooDeep = Depth(json) > maxDepth ? TooDeep(text.Lines + 1, maxDepth) : null;
        return tooDeep is null ? problem : text.SkipsFaults ? tooDeep.RowProblem! : throw tooDeep;
    }

    private struct Scan
    {
        private bool _escaped;

        public int Depth { get; private set; }

        public bool InString { get; private set; }

        public void Take(byte b)
        {
            if (InString)
            {
                InString = _escaped || b != '"';
                _escaped = !_escaped && b == '\\';
            }
            else
            {
                InString = b == '"';
                Depth += b is (byte)'{' or (byte)'[' ? 1 : b is (byte)'}' or (byte)']' ? -1 : 0;
            }
        }
    }
}
