namespace Regen.Connectors;

/// <summary>
/// Turns a key's bytes into a string without allocating for a key seen before. It starts again once it holds
/// about 32 MiB, so keys may come and go for ever.
/// </summary>
/// <param name="maxKeyBytes">The longest key.</param>
/// <param name="added">Shown each new key, as bytes and as text.</param>
internal sealed class KeyTable(int maxKeyBytes, Action<ReadOnlySpan<byte>, string>? added = null)
{
    /// <summary>The series of rows whose key is empty.</summary>
    public const string Blank = "(blank)";

    private const int MaxBytes = 32 << 20;
    private const int EntryOverhead = 100;

    private readonly Dictionary<byte[], string>.AlternateLookup<ReadOnlySpan<byte>> _keys =
        new Dictionary<byte[], string>(new Comparer()).GetAlternateLookup<ReadOnlySpan<byte>>();

    private int _bytes;

    /// <summary>The key, or null if it is too long.</summary>
    public string? Get(ReadOnlySpan<byte> text)
    {
        if (_keys.TryGetValue(text, out var key) || text.Length > maxKeyBytes)
        {
            return key;
        }

        _bytes += (3 * text.Length) + EntryOverhead;
        if (_bytes > MaxBytes)
        {
            _keys.Dictionary.Clear();
            _bytes = 0;
        }

        _keys[text] = key = text.IsEmpty ? Blank : CellText.Decode(text);
        added?.Invoke(text, key);
        return key;
    }

    private sealed class Comparer : IEqualityComparer<byte[]>, IAlternateEqualityComparer<ReadOnlySpan<byte>, byte[]>
    {
        public bool Equals(byte[]? x, byte[]? y) => x.AsSpan().SequenceEqual(y);

        public bool Equals(ReadOnlySpan<byte> alternate, byte[] other) => alternate.SequenceEqual(other);

        public int GetHashCode(byte[] obj) => GetHashCode(obj.AsSpan());

        public int GetHashCode(ReadOnlySpan<byte> alternate)
        {
            var hash = default(HashCode);
            hash.AddBytes(alternate);
            return hash.ToHashCode();
        }

        public byte[] Create(ReadOnlySpan<byte> alternate) => alternate.ToArray();
    }
}
