using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Regen.Connectors;

/// <summary>
/// The fast path: takes one plain number from each delimited line, with no copying, and stops before the first line that
/// is in any way unusual. Such a line goes through <see cref="TableFormat.Next"/>, so this decides nothing by itself.
/// </summary>
internal readonly struct PlainLines(byte delimiter, int column, int width, bool startsWithText, bool fractions, int maxLineBytes)
{
    private const int Block = 32;

    /// <summary>Whether a row that starts so is surely no comment, total or banner.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool StartsPlainly(ReadOnlySpan<byte> cell, bool startsWithText) =>
        !cell.IsEmpty && (CellText.IsDigit(cell[0]) || (cell is [(byte)'-', not (byte)'-', ..]) || (startsWithText && CellText.IsLetter(cell[0]) && !MayBeSummary(cell)));

    /// <summary>Returns how many lines were read, each into one value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Read(ReadOnlySpan<byte> text, Span<double> values, out int consumed)
    {
        var separator = Vector128.Create(delimiter == 0 ? (byte)'\n' : delimiter);
        var (count, line, start, cell) = (0, 0, 0, 0);
        var value = 0.0;
        for (var block = 0; block + Block <= text.Length; block += Block)
        {
            var marks = Marks(Vector128.Create(text.Slice(block, 16)), separator) | (Marks(Vector128.Create(text.Slice(block + 16, 16)), separator) << 16);
            for (; marks != 0; marks &= marks - 1)
            {
                var at = block + BitOperations.TrailingZeroCount(marks);
                var mark = text[at];
                if (at < start)
                {
                    continue;   // The line feed after a carriage return.
                }

                var field = text[start..at];
                if (mark == '"' || (cell == 0 && !StartsPlainly(field, startsWithText)) || (cell == column && !TryParse(field, out value)))
                {
                    goto done;
                }

                (start, cell) = (at + 1, cell + 1);
                if (mark is (byte)'\n' or (byte)'\r')
                {
                    if (cell != width || column >= width || at - line > maxLineBytes || start == text.Length || count == values.Length)
                    {
                        goto done;
                    }

                    values[count++] = value;
                    start += mark == '\r' && text[start] == '\n' ? 1 : 0;
                    (line, cell) = (start, 0);
                }
            }
        }

    done:
        consumed = line;
        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Marks(Vector128<byte> bytes, Vector128<byte> separator) =>
        (Vector128.Equals(bytes, separator) | Vector128.Equals(bytes, Vector128.Create((byte)'\n'))
            | Vector128.Equals(bytes, Vector128.Create((byte)'\r')) | Vector128.Equals(bytes, Vector128.Create((byte)'"'))).ExtractMostSignificantBits();

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static bool MayBeSummary(ReadOnlySpan<byte> cell) => (cell[0] | 0x20) is 't' or 's' or 'a' or 'm' or 'g' && TextLines.IsSummary(CellText.Trim(cell));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryParse(ReadOnlySpan<byte> field, out double value) =>
        PlainNumber.TryParse(field is [(byte)' ', ..] ? field[1..] : field, out value) && (fractions || !field.Contains((byte)'.'));
}
