using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Regen.Connectors;

/// <summary>
/// Finds the cells of delimited lines without copying them, and stops before the first line that may be anything but a row
/// of the usual width. Such a line goes through <see cref="TableFormat.Next"/>, so this decides nothing by itself.
/// </summary>
internal readonly struct DelimitedScanner(byte delimiter, int valueColumn, bool startsWithText, int maxLineBytes)
{
    private const int Block = 64;

    /// <summary>Whether a record of the usual width is surely no comment, header, total or banner.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsOrdinary(ReadOnlySpan<byte> first, ReadOnlySpan<byte> value, bool startsWithText) =>
        StartsNumber(value) && (StartsNumber(first) || first is [(byte)'[', ..]
            || (startsWithText && !first.IsEmpty
                && (CellText.IsLetter(first[0]) ? !MayBeSummary(first) : first is [(byte)'/', not (byte)'/', ..])));

    /// <summary>Maps up to so many lines, and returns how many.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Scan(ReadOnlySpan<byte> text, CellMap map, int most)
    {
        var (cells, ends, width) = (map.Cells, map.Ends, map.Width);
        var separator = delimiter == 0 ? (byte)'\n' : delimiter;
        var (count, cell, rowEnd, line, start) = (0, 0, width, 0, 0);

        // The last byte is left, so that the one after any mark can be looked at.
        for (var block = 0; block + Block < text.Length; block += Block)
        {
            for (var marks = Marks(text.Slice(block, Block), separator); marks != 0; marks &= marks - 1)
            {
                var at = block + BitOperations.TrailingZeroCount(marks);
                if (at < start)
                {
                    continue;   // Inside quotes, or the line feed after a carriage return.
                }

                var (mark, extent) = (text[at], new Extent(start, at));
                if (mark == '"')
                {
                    if (at > start || (at = ClosingQuote(text, at, separator)) < 0)
                    {
                        return count;
                    }

                    extent = new Extent(start + 1, at);
                    mark = text[++at];
                }

                cells[cell++] = extent;
                start = at + 1;
                if (mark is not ((byte)'\n' or (byte)'\r'))
                {
                    if (cell == rowEnd)
                    {
                        return count;
                    }

                    continue;
                }

                if (cell != rowEnd || at - line > maxLineBytes || !IsOrdinary(text, cells[cell - width], cells[cell - width + valueColumn]))
                {
                    return count;
                }

                start += mark == '\r' && text[start] == '\n' ? 1 : 0;
                ends[count++] = line = start;
                rowEnd += width;
                if (count == most)
                {
                    return count;
                }
            }
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool StartsNumber(ReadOnlySpan<byte> cell) =>
        !cell.IsEmpty && (CellText.IsDigit(cell[0]) || cell is [(byte)'-', >= (byte)'0' and <= (byte)'9', ..]);

    /// <summary>The quote that ends a cell and is not doubled, on the same line; else -1.</summary>
    private static int ClosingQuote(ReadOnlySpan<byte> text, int open, byte separator)
    {
        var close = open + 1 + text[(open + 1)..].IndexOfAny((byte)'"', (byte)'\n', (byte)'\r');
        return close > open && text[close..] is [(byte)'"', var next, _, ..] && (next == separator || next is (byte)'\n' or (byte)'\r')
            ? close
            : -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Marks(ReadOnlySpan<byte> block, byte separator)
    {
        if (Vector256.IsHardwareAccelerated)
        {
            return Marks(Vector256.Create(block), separator) | ((ulong)Marks(Vector256.Create(block[32..]), separator) << 32);
        }

        var marks = 0UL;
        for (var at = 0; at < Block; at += 16)
        {
            var bytes = Vector128.Create(block[at..]);
            var found = Vector128.Equals(bytes, Vector128.Create(separator)) | Vector128.Equals(bytes, Vector128.Create((byte)'\n'))
                | Vector128.Equals(bytes, Vector128.Create((byte)'\r')) | Vector128.Equals(bytes, Vector128.Create((byte)'"'));
            marks |= (ulong)found.ExtractMostSignificantBits() << at;
        }

        return marks;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Marks(Vector256<byte> bytes, byte separator) =>
        (Vector256.Equals(bytes, Vector256.Create(separator)) | Vector256.Equals(bytes, Vector256.Create((byte)'\n'))
            | Vector256.Equals(bytes, Vector256.Create((byte)'\r')) | Vector256.Equals(bytes, Vector256.Create((byte)'"')))
                .ExtractMostSignificantBits();

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static bool MayBeSummary(ReadOnlySpan<byte> cell) =>
        (cell[0] | 0x20) is 't' or 's' or 'a' or 'm' or 'g' && TextLines.IsSummary(CellText.Trim(cell));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsOrdinary(ReadOnlySpan<byte> text, Extent first, Extent value) => IsOrdinary(
        text[first.Start..first.End], text[(value.Start + (value.End > value.Start && text[value.Start] == ' ' ? 1 : 0))..value.End],
        startsWithText);
}
