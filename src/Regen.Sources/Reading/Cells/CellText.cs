using System.Buffers;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Unicode;

namespace Regen.Connectors;

/// <summary>Cells are kept as bytes: UTF-8, in which any byte that is not valid is taken as Windows-1252.</summary>
internal static class CellText
{
    /// <summary>Removes spaces, tabs, NULs, no-break spaces and byte-order marks from both ends.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<byte> Trim(ReadOnlySpan<byte> text) =>
        text.IsEmpty || (text[0] is > 0x20 and < 0x80 && text[^1] is > 0x20 and < 0x80) ? text : TrimPadding(text);

    /// <summary>The text in composed form, so that an accent compares equal however it was stored.</summary>
    public static string Decode(ReadOnlySpan<byte> text) => Ascii.IsValid(text) ? Encoding.ASCII.GetString(text) : DecodeAccents(text);

    /// <summary>The text in lower case, or nothing if it is not ASCII or does not fit.</summary>
    public static ReadOnlySpan<char> Lower(ReadOnlySpan<byte> text, Span<char> room) =>
        Ascii.ToLower(text, room, out var length) == OperationStatus.Done ? room[..length] : default;

    /// <summary>The text with typographic minus signs, spaces and apostrophes, and full-width forms, in ASCII.</summary>
    public static string Narrow(string text)
    {
        var chars = text.ToCharArray();
        foreach (ref var c in chars.AsSpan())
        {
            c = c switch
            {
                '\u2212' or '\u2013' => '-',
                '\u00a0' or '\u202f' or '\u2009' => ' ',
                '\u2019' => '\'',
                >= '\uff01' and <= '\uff5e' => (char)(c - 0xfee0),
                _ => c,
            };
        }

        return new string(chars);
    }

    public static bool IsDigit(byte b) => (uint)(b - '0') <= 9;

    public static bool IsLetter(byte b) => (uint)((b | 0x20) - 'a') < 26;

    private static ReadOnlySpan<byte> TrimPadding(ReadOnlySpan<byte> text)
    {
        while (true)
        {
            text = text.Trim(" \t\0\r\n\f\u001a"u8);
            var front = text.StartsWith("\u00a0"u8) ? 2
                : text.StartsWith("\ufeff"u8) || text.StartsWith("\u202f"u8) ? 3
                : text is [0xA0, ..] ? 1
                : 0;
            text = text[front..];
            var back = text.EndsWith("\u00a0"u8) ? 2 : text is [.., < 0x80, 0xA0] ? 1 : 0;
            text = text[..^back];
            if (front + back == 0)
            {
                return text;
            }
        }
    }

    private static string DecodeAccents(ReadOnlySpan<byte> text)
    {
        var chars = new char[text.Length];
        var length = 0;
        while (!text.IsEmpty)
        {
            Utf8.ToUtf16(text, chars.AsSpan(length), out var read, out var written, replaceInvalidSequences: false);
            length += written;
            text = text[read..];
            if (!text.IsEmpty)
            {
                length += CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetChars(text[..1], chars.AsSpan(length));
                text = text[1..];
            }
        }

        return Accents.Compose(chars.AsSpan(0, length));
    }
}
