using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Text.Json;

namespace Regen.Connectors;

/// <summary>
/// A line of JSON with its strings, numbers and words taken out. A logger writes few such shapes, and a line that has the same
/// text around sound values is valid JSON with the same fields in the same places. So its cells are found without parsing it.
/// </summary>
internal sealed class JsonTemplate
{
    private const int MostValues = 256;

    private readonly Slot[] _slots;
    private readonly Literal _end;

    private JsonTemplate(Slot[] slots, Literal end) => (_slots, _end) = (slots, end);

    /// <summary>The template of a line that the fields have just read; null if it is too large, or not strictly JSON.</summary>
    public static JsonTemplate? Of(ReadOnlySpan<byte> line, JsonFields fields, int maxDepth)
    {
        var (slots, at) = (new List<Slot>(), 0);
        try
        {
            for (var reader = new Utf8JsonReader(line, new JsonReaderOptions { MaxDepth = maxDepth }); reader.Read()
                && slots.Count <= MostValues;)
            {
                if (reader.TokenType >= JsonTokenType.String)
                {
                    var isString = reader.TokenType == JsonTokenType.String;
                    var start = (int)reader.TokenStartIndex + (isString ? 1 : 0);
                    var cell = fields.Sources.IndexOf((int)reader.TokenStartIndex);
                    if (cell != fields.Sources.LastIndexOf((int)reader.TokenStartIndex))
                    {
                        return null;
                    }

                    slots.Add(new Slot(new Literal(line[at..start]), isString, cell));
                    at = start + reader.ValueSpan.Length;
                }
            }
        }
        catch (JsonException)
        {
            return null;
        }

        return slots.Count <= MostValues && line is [(byte)'{' or (byte)'[', ..]
            ? new JsonTemplate([.. slots], new Literal(line[at..]))
            : null;
    }

    /// <summary>Maps the line that starts at an index, and returns where it ends; -1 if it has another shape.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Match(ReadOnlySpan<byte> text, int at, Span<Extent> cells)
    {
        foreach (ref var cell in cells)
        {
            cell = new Extent(at, at);
        }

        foreach (ref readonly var slot in _slots.AsSpan())
        {
            if (!Continues(text, at, slot.Before))
            {
                return -1;
            }

            var start = at + slot.Before.Length;
            at = slot.IsString ? StringEnd(text, start, mayEscape: slot.Cell < 0) : BareEnd(text, start, mayBeNull: slot.Cell < 0);
            if (at < 0)
            {
                return -1;
            }

            if (slot.Cell >= 0)
            {
                cells[slot.Cell] = new Extent(start, at);
            }
        }

        return Continues(text, at, _end) ? at + _end.Length : -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Continues(ReadOnlySpan<byte> text, int at, in Literal expected) =>
        expected.Length <= Vector128<byte>.Count && Vector128<byte>.Count <= text.Length - at
            ? (Vector128.Create(text[at..]) & expected.Mask) == expected.Start
            : text[at..].StartsWith(expected.Bytes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int StringEnd(ReadOnlySpan<byte> text, int at, bool mayEscape)
    {
        while (at + Vector128<byte>.Count < text.Length)
        {
            var bytes = Vector128.Create(text[at..]);
            var stops = (Vector128.Equals(bytes, Vector128.Create((byte)'"')) | Vector128.Equals(bytes, Vector128.Create((byte)'\\'))
                | Vector128.LessThan(bytes, Vector128.Create((byte)' '))).ExtractMostSignificantBits();
            if (stops == 0)
            {
                at += Vector128<byte>.Count;
                continue;
            }

            at += BitOperations.TrailingZeroCount(stops);
            if (text[at] == '"')
            {
                return at;
            }

            if (!mayEscape || text[at] != '\\' || !IsEscape(text[(at + 1)..]))
            {
                break;
            }

            at += 2;
        }

        return -1;
    }

    private static bool IsEscape(ReadOnlySpan<byte> text) => "\"\\/bfnrt"u8.Contains(text[0])
        || (text is [(byte)'u', _, _, _, _, ..] && ushort.TryParse(text[1..5], NumberStyles.AllowHexSpecifier, null, out _)
            && text[4] != 0);

    /// <summary>The end of a number or a word, or -1. What follows it is checked as the text before the next value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int BareEnd(ReadOnlySpan<byte> text, int at, bool mayBeNull)
    {
        var whole = at < text.Length && text[at] == '-' ? at + 1 : at;
        var end = DigitsEnd(text, whole);
        if (end < 0)
        {
            return WordEnd(text, at, mayBeNull);
        }

        end = text[whole] == '0' ? whole + 1 : end;
        end = text[end] == '.' ? DigitsEnd(text, end + 1) : end;
        return end < 0 || (text[end] | 0x20) != 'e' ? end : DigitsEnd(text, end + (text[end..] is [_, (byte)'-' or (byte)'+', ..] ? 2 : 1));
    }

    private static int WordEnd(ReadOnlySpan<byte> text, int at, bool mayBeNull) =>
        text[at..].StartsWith("true"u8) || (mayBeNull && text[at..].StartsWith("null"u8)) ? at + 4
            : text[at..].StartsWith("false"u8) ? at + 5
            : -1;

    /// <summary>The end of one or more digits that something follows, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int DigitsEnd(ReadOnlySpan<byte> text, int from)
    {
        var at = from;
        while ((uint)at < (uint)text.Length && CellText.IsDigit(text[at]))
        {
            at++;
        }

        return at > from && at < text.Length ? at : -1;
    }

    /// <summary>Text that must be as it was. Most is short enough to be compared in one step.</summary>
    private readonly struct Literal
    {
        public readonly byte[] Bytes;
        public readonly int Length;
        public readonly Vector128<byte> Start;
        public readonly Vector128<byte> Mask;

        public Literal(ReadOnlySpan<byte> text)
        {
            Span<byte> start = stackalloc byte[Vector128<byte>.Count];
            var length = Math.Min(text.Length, start.Length);
            text[..length].CopyTo(start);
            (Bytes, Length, Start) = (text.ToArray(), text.Length, Vector128.Create<byte>(start));
            Mask = Vector128.LessThan(Vector128<byte>.Indices, Vector128.Create((byte)length));
        }
    }

    private readonly struct Slot(Literal before, bool isString, int cell)
    {
        /// <summary>The text since the value before.</summary>
        public readonly Literal Before = before;

        /// <summary>Whether that ends in a string's opening quote.</summary>
        public readonly bool IsString = isString;

        /// <summary>The cell that the value fills, or -1.</summary>
        public readonly int Cell = cell;
    }
}
