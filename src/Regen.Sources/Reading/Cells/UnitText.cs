namespace Regen.Connectors;

/// <summary>Finds the <see cref="Unit"/> that the bytes of a cell spell, without parsing it anew for each row.</summary>
internal static class UnitText
{
    private const int LongestName = 24;

    /// <summary>The units last looked up. Entries are immutable, so threads may race.</summary>
    private static readonly Entry?[] Recent = new Entry?[61];

    extension(Unit)
    {
        /// <summary>The unit, or null if the text cannot be one.</summary>
        public static Unit? Find(ReadOnlySpan<byte> text)
        {
            if (text.IsEmpty || text.Length > LongestName)
            {
                return null;
            }

            ref var slot = ref Recent[((text[0] * 31) + (text[^1] * 7) + text.Length) % Recent.Length];
            var entry = slot;
            if (entry is null || !text.SequenceEqual(entry.Text))
            {
                slot = entry = new Entry(text.ToArray(), Unit.Parse(CellText.Decode(text)));
            }

            return entry.Unit;
        }
    }

    private sealed record Entry(byte[] Text, Unit? Unit);
}
