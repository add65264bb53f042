namespace Regen.Connectors;

/// <summary>Lets the first few bytes of a stream be looked at before they are read.</summary>
internal sealed class PeekStream(Stream inner) : ForwardStream
{
    private readonly byte[] _head = new byte[8];
    private int _start;
    private int _end;
    private bool _ended;

    /// <summary>
    /// Whether the stream starts so. It waits for a byte only while all before it match, so a short first line is not held up.
    /// </summary>
    public bool StartsWith(ReadOnlySpan<byte> prefix)
    {
        for (var i = 0; i < prefix.Length; i++)
        {
            if (At(i) != prefix[i])
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>One of the first eight bytes, or -1 past the end.</summary>
    public int At(int index)
    {
        while (_end <= index && !_ended)
        {
            var count = inner.Read(_head.AsSpan(_end));
            _end += count;
            _ended = count == 0;
        }

        return index < _end ? _head[index] : -1;
    }

    /// <summary>Drops the prefix if the stream starts with it.</summary>
    public bool Skip(ReadOnlySpan<byte> prefix)
    {
        var found = StartsWith(prefix);
        _start += found ? prefix.Length : 0;
        return found;
    }

    /// <summary>Takes up to this many of the bytes that were looked at, and says how many it took.</summary>
    public int Drop(long count)
    {
        var dropped = (int)Math.Min(count, _end - _start);
        _start += dropped;
        return dropped;
    }

    public override int Read(Span<byte> buffer)
    {
        var start = _start;
        var count = Drop(buffer.Length);
        _head.AsSpan(start, count).CopyTo(buffer);
        return count > 0 || _ended ? count : inner.Read(buffer);
    }
}
