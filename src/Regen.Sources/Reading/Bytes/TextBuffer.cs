namespace Regen.Connectors;

/// <summary>How long a read may wait for more input.</summary>
internal enum Patience
{
    None,

    /// <summary>A tenth of a second in all, if it is the writer that keeps us waiting.</summary>
    Brief,
    Full,
}

internal enum Step
{
    Found,

    /// <summary>Patience ran out, or a look ahead reached its limit.</summary>
    NotYet,
    End,
}

/// <summary>A place in the text.</summary>
/// <param name="Offset">Bytes of decoded text before it.</param>
/// <param name="Lines">Line ends before it.</param>
/// <param name="Section">The format's own state there, such as its depth in a JSON document.</param>
/// <param name="Item">Rows already taken from the record that starts there.</param>
/// <param name="Stamp">The timestamp of the latest line that was no row, if such lines give the rows their time.</param>
internal readonly record struct Cursor(long Offset, long Lines, int Section = 0, int Item = 0, byte[]? Stamp = null);

/// <summary>The text not yet consumed, with a bounded look ahead. It grows only for a long record or while a place is held.</summary>
internal sealed class TextBuffer : IDisposable
{
    /// <summary>How far a look ahead may go, beyond one longest line.</summary>
    public const int LookAheadBytes = 16 << 20;

    private const int BriefMilliseconds = 100;

    private readonly BytePump _pump;
    private readonly RawStream _raw;

    /// <summary>Where the middles of overlong lines were cut out of the text at hand, and how many bytes each had.</summary>
    private readonly List<(long At, long Length)> _cuts = [];

    private long _cutEarlier;
    private byte[] _bytes = GC.AllocateUninitializedArray<byte>(1 << 18);
    private byte[] _head;
    private long _origin;
    private long? _held;
    private long _briefUntil;
    private int _start;
    private int _end;

    /// <summary>Starts reading a stream that stands at the cursor, after text with the given identity.</summary>
    public TextBuffer(Stream text, RawStream raw, int maxLineBytes, Cursor at, TextIdentity before)
    {
        (_raw, MaxLineBytes, _head) = (raw, maxLineBytes, before.Head);
        before.Tail.CopyTo(_bytes, 0);
        _end = before.Tail.Length;
        _origin = at.Offset - _end;
        Cursor = at;
        _pump = new BytePump(text);
    }

    public int MaxLineBytes { get; }

    /// <summary>Whether the text now arrives more slowly than it is parsed. Safe to read from any thread.</summary>
    public bool HasCaughtUp => _raw.MayPause && _pump.HasKeptReaderWaiting;

    /// <summary>Whether a line past the limit is found like any other, with its middle cut out, rather than refused.</summary>
    public bool SkipsFaults { get; set; }

    public Patience Patience
    {
        get;
        set => (field, _briefUntil) = (value, Environment.TickCount64 + BriefMilliseconds);
    }

    public CancellationToken Cancellation { get; set; }

    /// <summary>Whether all the text has arrived.</summary>
    public bool IsComplete { get; private set; }

    /// <summary>Whether a look ahead has used all its room.</summary>
    public bool IsAtLimit => _origin + _end - _held >= LookAheadBytes + MaxLineBytes;

    /// <summary>Whether the text ended in the middle of being written.</summary>
    public bool IsCutOff => IsComplete && _raw.WasTruncated;

    public ReadOnlySpan<byte> Unread => _bytes.AsSpan(_start, _end - _start);

    public long Lines { get; private set; }

    public int Section { get; set; }

    public int Item { get; set; }

    public byte[]? Stamp { get; set; }

    /// <summary>Where reading stands. It can go back to a held place, or to any since the last fill.</summary>
    public Cursor Cursor
    {
        get => new(_origin + _start, Lines, Section, Item, Stamp);
        set => (_start, Lines, Section, Item, Stamp) = ((int)(value.Offset - _origin), value.Lines, value.Section, value.Item, value.Stamp);
    }

    /// <summary>The cursor to save. Its offset counts what was cut out of long lines, as that of <see cref="Cursor"/> does not.</summary>
    public Cursor Place
    {
        get
        {
            var offset = _origin + _start + _cutEarlier;
            foreach (var (at, length) in _cuts)
            {
                offset += at <= _origin + _start ? length : 0;
            }

            return Cursor with { Offset = offset };
        }
    }

    public TextIdentity Identity
    {
        get
        {
            var tail = Math.Min(_start, TextIdentity.TailBytes);
            return new(_head[..(int)Math.Min(_head.Length, Place.Offset)], _bytes[(_start - tail).._start]);
        }
    }

    /// <summary>Whether the last byte consumed was a carriage return, so that a line feed now is part of the same line end.</summary>
    public bool IsAfterReturn => LastByte == '\r';

    /// <summary>The last byte consumed, or 0.</summary>
    public byte LastByte => _start > 0 ? _bytes[_start - 1] : default;

    public void Dispose() => _pump.Dispose();

    /// <summary>The text consumed from a place on, which must be since the last fill.</summary>
    public ReadOnlySpan<byte> Since(Cursor place) => _bytes.AsSpan((int)(place.Offset - _origin).._start);

    /// <summary>Keeps the text from here on, until <see cref="Return"/>.</summary>
    public Cursor Hold()
    {
        _held = _origin + _start;
        return Cursor;
    }

    public void Return(Cursor to) => (Cursor, _held) = (to, null);

    /// <summary>Consumes bytes that hold a known number of line ends.</summary>
    public void Advance(int count, int lines)
    {
        _start += count;
        Lines += lines;
    }

    public void Advance(int count)
    {
        var text = Unread[..count];
        var lines = text.Count((byte)'\n') - (IsAfterReturn && text is [(byte)'\n', ..] ? 1 : 0);
        Advance(count, text.Contains((byte)'\r') ? lines + text.Count((byte)'\r') - text.Count("\r\n"u8) : lines);
    }

    /// <summary>Adds to <see cref="Unread"/>, or finds that the text is complete. False if neither happened.</summary>
    public bool Fill()
    {
        if (IsComplete || IsAtLimit)
        {
            return false;
        }

        Cancellation.ThrowIfCancellationRequested();
        MakeRoom();
        var room = _bytes.AsSpan(
            _end, (int)Math.Min(_bytes.Length - _end, (_held + LookAheadBytes + MaxLineBytes - _origin - _end) ?? int.MaxValue));
        var wait = Patience switch
        {
            Patience.None => 0,
            Patience.Brief => (int)Math.Max(0, _briefUntil - Environment.TickCount64),
            _ => Timeout.Infinite,
        };
        var count = _pump.Take(room, wait, Cancellation);
        while (count < 0 && Patience == Patience.Brief && !_raw.MayPause)
        {
            count = _pump.Take(room, BriefMilliseconds, Cancellation);
        }

        if (count > 0 && _head.Length < TextIdentity.HeadBytes)
        {
            _head = [.. _head, .. room[..Math.Min(count, TextIdentity.HeadBytes - _head.Length)]];
        }

        _end += Math.Max(count, 0);
        IsComplete = count == 0;
        return count >= 0;
    }

    /// <summary>Waits until <see cref="Unread"/> has a byte at this index.</summary>
    public Step Reach(int index)
    {
        while (index >= _end - _start)
        {
            if (!Fill())
            {
                return IsComplete ? Step.End : Step.NotYet;
            }
        }

        return Step.Found;
    }

    /// <summary>Finds the end of the line that starts at an index of <see cref="Unread"/>, and where the next one starts.</summary>
    public Step FindLine(int from, out int end, out int next)
    {
        for (end = next = from; ;)
        {
            var found = Unread[end..].IndexOfAny((byte)'\n', (byte)'\r');
            end = found < 0 ? _end - _start : end + found;
            if (end - from > MaxLineBytes)
            {
                if (!SkipsFaults)
                {
                    throw TooLong("Line");
                }

                // A writer that did not notice a truncation leaves NULs, and then a sound row.
                if (Unread[from] == 0 && Unread[from..end].IndexOfAnyExcept((byte)0) is > 0 and var nuls)
                {
                    end = next = from + nuls;
                    return Step.Found;
                }

                end = found < 0 ? CutOutAfter(from + MaxLineBytes + 1) : end;
            }

            if (found >= 0)
            {
                next = end + (Unread[end..] is [(byte)'\r', (byte)'\n', ..] ? 2 : 1);
                return Step.Found;
            }

            if (!Fill())
            {
                next = end;
                return !IsComplete ? Step.NotYet : end > from && !IsCutOff ? Step.Found : Step.End;
            }
        }
    }

    /// <summary>Finds the next line, which starts <see cref="Unread"/>, without consuming it.</summary>
    public Step PeekLine(out int end, out int next)
    {
        var step = FindLine(0, out end, out next);
        if (step == Step.Found && end == 0 && IsAfterReturn && Unread[0] == '\n')
        {
            _start++;
            return FindLine(0, out end, out next);
        }

        return step;
    }

    public InputException TooLong(string what) => new(
        $"{what} {Excerpt.Count(Lines + 1)} is longer than {Excerpt.Count(MaxLineBytes)} bytes. If that is right, "
            + "raise ReadOptions.MaxLineBytes.");

    /// <summary>Drops the unread text after an index, but for the end that an identity may need. Returns how much is left.</summary>
    private int CutOutAfter(int index)
    {
        var (from, to) = (_start + index, _end - TextIdentity.TailBytes);
        if (to > from)
        {
            _bytes.AsSpan(to.._end).CopyTo(_bytes.AsSpan(from));
            _end -= to - from;
            if (_cuts is [.., var last] && last.At == _origin + from)
            {
                _cuts[^1] = (last.At, last.Length + to - from);
            }
            else
            {
                _cuts.Add((_origin + from, to - from));
            }

            for (; _cuts[0].At < _origin; _cuts.RemoveAt(0))
            {
                _cutEarlier += _cuts[0].Length;
            }
        }

        return _end - _start;
    }

    private void MakeRoom()
    {
        if (_end <= _bytes.Length / 2)
        {
            return;
        }

        var keep = Math.Max(0, (int)((_held - _origin) ?? _start) - TextIdentity.TailBytes);
        if (_end - keep > _bytes.Length / 2 && _end < _bytes.Length)
        {
            return;
        }

        var target = _end - keep > _bytes.Length / 2 ? GC.AllocateUninitializedArray<byte>(_bytes.Length * 2) : _bytes;
        _bytes.AsSpan(keep, _end - keep).CopyTo(target);
        (_bytes, _origin, _start, _end) = (target, _origin + keep, _start - keep, _end - keep);
    }
}
