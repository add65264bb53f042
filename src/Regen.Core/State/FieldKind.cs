namespace Regen.State;

/// <summary>What follows a field's first byte. It is that byte's lowest two bits, and the field's number is the other six.</summary>
internal enum FieldKind
{
    /// <summary>Nothing follows: the field is 0, false or empty.</summary>
    Zero,

    /// <summary>An integer, zigzag-encoded in groups of seven bits, as in Protocol Buffers.</summary>
    Integer,

    /// <summary>The eight bytes of a double.</summary>
    Double,

    /// <summary>A 32-bit length, and that many bytes: text, an array of numbers, or a section's fields.</summary>
    Bytes,
}
