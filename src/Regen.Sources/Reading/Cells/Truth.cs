using System.Text;

namespace Regen.Connectors;

/// <summary>Reads <c>true</c> and <c>false</c>, in any case, as 1 and 0.</summary>
internal static class Truth
{
    public static bool TryParse(ReadOnlySpan<byte> text, out double value)
    {
        value = Ascii.EqualsIgnoreCase(text, "true"u8) ? 1 : 0;
        return value == 1 || Ascii.EqualsIgnoreCase(text, "false"u8);
    }
}
