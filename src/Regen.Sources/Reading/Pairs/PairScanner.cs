namespace Regen.Connectors;

/// <summary>
/// Goes through the pairs of a line, and over any other words. A log has one of two kinds: pairs such as <c>time=12.3 ms</c>,
/// <c>time&lt;1ms</c> and <c>msg="queue full"</c>, or pairs with colons, such as <c>tps: 501.9</c> and <c>reqtime:0.012</c>.
/// </summary>
internal ref struct PairScanner(ReadOnlySpan<byte> line, bool hasColons = false)
{
    private ReadOnlySpan<byte> _rest = CellText.Trim(line);

    public ReadOnlySpan<byte> Name { get; private set; }

    /// <summary>The value without its quotes, and with its unit if that is the next word.</summary>
    public ReadOnlySpan<byte> Value { get; private set; }

    public bool MoveNext()
    {
        while (!(_rest = _rest.TrimStart(hasColons ? " \t,;|({'\""u8 : " \t"u8)).IsEmpty)
        {
            if (CellText.IsLetter(_rest[0]) && (hasColons ? TakeNameAndColon() : TakeNameAndEquals()))
            {
                Value = _rest is [(byte)'"', ..] ? TakeQuoted() : TakeBare();
                return true;
            }

            _rest = _rest[WordEnd(0)..];
        }

        return false;
    }

    /// <summary>Where the first byte is that is no letter, digit or one of the signs; the length if there is none.</summary>
    private static int NameEnd(ReadOnlySpan<byte> text, ReadOnlySpan<byte> signs)
    {
        var at = 0;
        while (at < text.Length && (char.IsAsciiLetterOrDigit((char)text[at]) || signs.Contains(text[at])))
        {
            at++;
        }

        return at;
    }

    /// <summary>Where the colon is, if the text starts with a name and one; else -1. A note may end the name: <c>lat (ms):</c>.</summary>
    private static int ColonAfterName(ReadOnlySpan<byte> text)
    {
        const int LongestNote = 32;
        var end = text.IsEmpty || !CellText.IsLetter(text[0]) ? 0 : NameEnd(text, "_.-/%"u8);
        var note = text[end..Math.Min(text.Length, end + LongestNote)];
        end += note.TrimStart((byte)' ') is [(byte)'(', ..] ? note.IndexOf((byte)')') + 1 : 0;
        end += text[end..] is [(byte)'\'' or (byte)'"', ..] ? 1 : 0;
        end = text.Length - text[end..].TrimStart((byte)' ').Length;
        return end > 0 && CellText.IsLetter(text[0]) && text[end..] is [(byte)':', ..] && !text[end..].StartsWith("://"u8) ? end : -1;
    }

    private bool TakeNameAndEquals()
    {
        var end = NameEnd(_rest, "_.-"u8);
        var isBound = Bound.Strip(_rest[end..]).Length < _rest.Length - end;
        if (!isBound && _rest[end..] is not [(byte)'=', ..])
        {
            return false;
        }

        Name = _rest[..end];
        _rest = _rest[(isBound ? end : end + 1)..];
        return true;
    }

    private bool TakeNameAndColon()
    {
        if (ColonAfterName(_rest) is not (> 0 and var colon))
        {
            return false;
        }

        Name = _rest[..colon].TrimEnd("'\" "u8);
        _rest = _rest[(colon + 1)..];

        // In "INFO: depth: 5" the first name has no value.
        var value = _rest.TrimStart(" \t"u8);
        _rest = value.Length < _rest.Length && ColonAfterName(value) > 0 ? _rest : value;
        return true;
    }

    private readonly int WordEnd(int from)
    {
        var end = _rest[from..].IndexOfAny(" \t"u8) is >= 0 and var length ? from + length : _rest.Length;

        // Pairs with colons need no spaces between them.
        for (var at = from + 1; hasColons && at < end; at++)
        {
            end = _rest[at] is (byte)',' or (byte)';' or (byte)'|' && ColonAfterName(_rest[(at + 1)..]) > 0 ? at : end;
        }

        return end;
    }

    private ReadOnlySpan<byte> TakeQuoted()
    {
        var end = 1;
        while (end < _rest.Length && _rest[end] != '"')
        {
            end += _rest[end] == '\\' ? 2 : 1;
        }

        // A value that is cut short keeps its quote, and so is no number.
        var value = end < _rest.Length ? _rest[1..end] : _rest;
        _rest = _rest[Math.Min(end + 1, _rest.Length)..];
        return value;
    }

    private ReadOnlySpan<byte> TakeBare()
    {
        var closers = hasColons ? ",;.)}"u8 : ",;"u8;
        var end = WordEnd(0);
        if (end > 0 && end < _rest.Length && CellText.IsDigit(_rest[end - 1])
            && Unit.Find(_rest[(end + 1)..WordEnd(end + 1)].TrimEnd(closers)) is { IsKnown: true })
        {
            end = WordEnd(end + 1);
        }

        var value = _rest[..end].TrimEnd(closers);
        _rest = _rest[end..];
        return value;
    }
}
