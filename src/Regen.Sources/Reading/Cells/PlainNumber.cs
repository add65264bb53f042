using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Regen.Connectors;

/// <summary>
/// Parses <c>[sign] digits [. digits] [e [sign] digits]</c> to the nearest double. It gives what <see cref="double.Parse(string)"/>
/// gives, several times faster, and calls that for the rare number it cannot prove right.
/// </summary>
internal static class PlainNumber
{
    /// <summary>The powers of ten that a double holds exactly.</summary>
    private static ReadOnlySpan<double> Powers =>
        [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22];

    /// <summary>False unless the whole text is such a number, and finite.</summary>
    public static bool TryParse(ReadOnlySpan<byte> text, out double value) => TryParse(text, out value, out _);

    /// <summary>
    /// The same, which also says whether the number has a point. It is compiled into its caller, so keep it for loops over rows.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryParse(ReadOnlySpan<byte> text, out double value, out bool hasPoint)
    {
        if ((uint)(text.Length - sizeof(uint)) <= sizeof(uint) && TryParseWord(text, out value, out hasPoint))
        {
            return true;
        }

        (value, hasPoint) = (0, false);
        if (text.IsEmpty)
        {
            return false;
        }

        var negative = text[0] == '-';
        var first = negative || text[0] == '+' ? 1 : 0;
        var at = first;
        ulong mantissa = 0;
        for (; (uint)at < (uint)text.Length && (uint)(text[at] - '0') <= 9; at++)
        {
            mantissa = (mantissa * 10) + (uint)(text[at] - '0');
        }

        var digits = at - first;
        var significant = digits == 1 && mantissa == 0 ? 0 : digits;
        var exponent = 0;
        if ((uint)at < (uint)text.Length && text[at] == '.')
        {
            var fraction = ++at;
            hasPoint = true;
            for (; at + 8 <= text.Length && TryEightDigits(BinaryPrimitives.ReadUInt64LittleEndian(text[at..]), out var eight); at += 8)
            {
                mantissa = (mantissa * 100_000_000) + eight;
            }

            for (; (uint)at < (uint)text.Length && (uint)(text[at] - '0') <= 9; at++)
            {
                mantissa = (mantissa * 10) + (uint)(text[at] - '0');
            }

            exponent = fraction - at;
            digits -= exponent;
            significant -= exponent;
        }

        if (digits == 0 || (at < text.Length && !TryAddExponent(text[at..], ref exponent)))
        {
            return false;
        }

        if (significant > 18 || !TryScale((long)mantissa, exponent, out var size))
        {
            return double.IsFinite(value = ParseSlowly(text));
        }

        value = negative ? 0 - size : size;
        return true;
    }

    /// <summary>Reads four to eight digits and points as one word: how many there are would be mispredicted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryParseWord(ReadOnlySpan<byte> text, out double value, out bool hasPoint)
    {
        const ulong Zeros = 0x3030303030303030, Points = 0x2E2E2E2E2E2E2E2E, Ones = 0x0101010101010101;

        // The text fills the top of the word, after zeros.
        var unused = 8 * (sizeof(ulong) - text.Length);
        var word = ((ulong)BinaryPrimitives.ReadUInt32LittleEndian(text[^4..]) << 32)
            | ((ulong)BinaryPrimitives.ReadUInt32LittleEndian(text) << unused) | (Zeros & ~(ulong.MaxValue << unused));

        // The lowest bit of these is the top one of the first point. The bytes before that move up over it.
        var points = ((word ^ Points) - Ones) & ~(word ^ Points) & (Ones << 7);
        var decimals = 0;
        if (hasPoint = points != 0)
        {
            var moved = points ^ (points - 1);
            word = (word & ~moved) | (((word << 8) | '0') & moved);
            decimals = BitOperations.LeadingZeroCount(moved) >> 3;
        }

        var isNumber = TryEightDigits(word, out var digits);
        value = (long)digits / Powers[decimals];
        return isNumber;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryEightDigits(ulong word, out ulong value)
    {
        // Neighbouring digits, then pairs, then fours are combined in place.
        value = word - 0x3030303030303030;
        var allDigits = (((word + 0x4646464646464646) | value) & 0x8080808080808080) == 0;
        value = ((value * 10) + (value >> 8)) & 0x00FF00FF00FF00FF;
        value = ((value * 100) + (value >> 16)) & 0x0000FFFF0000FFFF;
        value = ((value * 10_000) + (value >> 32)) & 0xFFFFFFFF;
        return allDigits;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryAddExponent(ReadOnlySpan<byte> text, ref int exponent)
    {
        var at = text.Length > 2 && text[1] is (byte)'-' or (byte)'+' ? 2 : 1;
        if ((text[0] | 0x20) != 'e' || at >= text.Length)
        {
            return false;
        }

        var power = 0;
        for (; at < text.Length; at++)
        {
            if ((uint)(text[at] - '0') > 9)
            {
                return false;
            }

            power = Math.Min((power * 10) + text[at] - '0', 100_000_000);
        }

        exponent += text[1] == '-' ? -power : power;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryScale(long mantissa, int exponent, out double value)
    {
        value = mantissa;
        if (exponent is < -22 or > 22)
        {
            return false;
        }

        if (mantissa <= 1L << 53)
        {
            // Both operands are exact, so the one rounding is the right one.
            value = exponent <= 0 ? value / Powers[-exponent] : value * Powers[exponent];
            return true;
        }

        if (exponent > 0)
        {
            return false;
        }

        // The fused remainder is exact, so the correction is good to a few parts in 10^16. If the sum rounds to one
        // double with the correction a little too large and a little too small, the true quotient rounds to it too.
        var power = Powers[-exponent];
        var quotient = value / power;
        var correction = (Math.FusedMultiplyAdd(-quotient, power, value) + (mantissa - (long)value)) / power;
        value = quotient + (correction * (1 + 1e-12));
        return value == quotient + (correction * (1 - 1e-12));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static double ParseSlowly(ReadOnlySpan<byte> text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            ? value + 0
            : double.NaN;   // Minus zero is zero.
}
