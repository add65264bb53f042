namespace Regen.Connectors;

/// <summary>
/// Goes through the pairs of a line, such as <c>time=12.3 ms</c>, <c>time&lt;1ms</c> and <c>msg="queue full"</c>, and over any other
/// words.
/// </summary>
internal ref struct PairScanner(ReadOnlySpan<byte> line)
{
    private ReadOnlySpan<byte> _rest = CellText.Trim(line);

    public ReadOnlySpan<byte> Name { get; private set; }

    /// <summary>The value without its quotes, and with its unit if that is the next word.</summary>
    public ReadOnlySpan<byte> Value { get; private set; }

    public bool MoveNext()
    {
        while (!(_rest = _rest.TrimStart(" \t"u8)).IsEmpty)
        {
            var equals = NameEnd(_rest);
            var isBound = equals > 0 && Bound.Strip(_rest[equals..]).Length < _rest.Length - equals;
            if (equals > 0 && (_rest[equals] == '=' || isBound) && CellText.IsLetter(_rest[0]))
            {
                Name = _rest[..equals];
                _rest = _rest[(isBound ? equals : equals + 1)..];
                Value = _rest is [(byte)'"', ..] ? TakeQuoted() : TakeBare();
                return true;
            }

            _rest = _rest[WordEnd(0)..];
        }

        return false;
    }

    /// <summary>Where the first byte is that no name has, or -1.</summary>
    private static int NameEnd(ReadOnlySpan<byte> text)
    {
        for (var at = 0; at < text.Length; at++)
        {
            if (!char.IsAsciiLetterOrDigit((char)text[at]) && text[at] is not ((byte)'_' or (byte)'.' or (byte)'-'))
            {
                return at;
            }
        }

        return -1;
    }

    private readonly int WordEnd(int from) => _rest[from..].IndexOfAny(" \t"u8) is >= 0 and var length ? from + length : _rest.Length;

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
        var end = WordEnd(0);
        if (end > 0 && end < _rest.Length && CellText.IsDigit(_rest[end - 1])
            && Unit.Find(_rest[(end + 1)..WordEnd(end + 1)].TrimEnd(",;"u8)) is { IsKnown: true })
        {
            end = WordEnd(end + 1);
        }

        var value = _rest[..end].TrimEnd(",;"u8);
        _rest = _rest[end..];
        return value;
    }
}
