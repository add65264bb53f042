namespace Regen.Connectors;

/// <summary>The usual ways to write that there is no value, or no finite one.</summary>
internal static class MissingValue
{
    public static bool Is(ReadOnlySpan<byte> text) =>
        text.IsEmpty
        || CellText.Lower(text is [(byte)'+' or (byte)'-', _, ..] ? text[1..] : text, stackalloc char[16])
            is "nan" or "na" or "n/a" or "n.a." or "n/d" or "<na>" or "nat" or "null" or "(null)" or "<null>" or "\\n" or "nil" or "<nil>"
                or "none"
            or "<none>" or "undefined" or "missing" or "unknown" or "no data" or "-" or "--" or "?" or "." or ".." or "inf" or "infinity"
            or "nan(ind)" or "1.#inf" or "1.#ind" or "1.#qnan"
            or "#n/a" or "#na" or "#nv" or "#div/0!" or "#value!" or "#ref!" or "#num!" or "#name?" or "#null!"
        || (text[^1] >= 0x80 && text.Length <= 4 && CellText.Decode(text) is "–" or "—" or "−" or "∞" or "-∞" or "+∞");
}
