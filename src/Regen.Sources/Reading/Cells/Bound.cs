namespace Regen.Connectors;

/// <summary>A cell such as <c>&lt;1ms</c>, which gives only a bound for its value.</summary>
internal static class Bound
{
    /// <summary>The cell without the sign that makes it a bound, if it has one.</summary>
    public static ReadOnlySpan<byte> Strip(ReadOnlySpan<byte> cell) =>
        cell is [(byte)'<' or (byte)'>', ..] && cell[(cell is [_, (byte)'=', ..] ? 2 : 1)..]
            .TrimStart((byte)' ') is [>= (byte)'0' and <= (byte)'9', ..] number
            ? number
            : cell;
}
