namespace Regen.Connectors;

/// <summary>
/// Where reading stood after a batch, and all that had been found out by then. This file owns the byte layout, which is
/// stored in checkpoints: change it only with a new version, and keep reading the old.
/// </summary>
/// <remarks>
/// <para>Version 2; what is marked * is not in version 1. Integers are little-endian; a string is UTF-8 after its length in 7-bit
/// groups; a list or blob follows its i32 count.</para>
/// <code>
/// u8 version; u8 whether a table had been found (if 0, nothing follows)
/// cursor    i64 offset in the decoded text, i64 lines, i32 section, i32 item, blob*: the timestamp above
/// identity  blob: first 1,024 bytes of the text; blob: 256 bytes before the offset
/// i64       rows handed out, if they had to be put in order
/// format    u8 kind; list of column names; then
///             1 table       u8 delimiter (0 none, 32 spaces), u8 splitting flags, i32 usual cells, blob: each column's kind,
///                           list of the header's words, list of blobs: lines above the data, list of the header's units,
///                           u8 whether "Total" is a key
///             2 JSON        u8 records (0 lines, 1 values, 2 array items, 3* lines behind a prefix);
///                           list of names that lead to the array
///             3 Prometheus  nothing
///             4 pairs       nothing
///             5* pattern    nothing
///             6* stamped    the format that the timestamp is added to
///             7* JSON lists as JSON; string: what the names start with that the records' own paths do not
///             8* pairs with colons: nothing
/// columns   list of i32: value, key, time, time of day, state, unit, minus*, side*, run*, each condition's,
///           each error condition's*, the weight's* if one is named,
///           each further key's* (-1 none); u8 order (0 oldest first, 1 newest first, 2 shuffled)
/// value     u8 decimal mark, u8 whether bare numbers were read, string unit
/// state     the same
/// time      u8 date order, u8 unit, i64 latest ticks, i64 carried ticks, i64 steps forward, i64 steps back
/// counts    i64 usable, i64 missing, i64 unreadable, i64 filtered out; string: the first problem
/// units     list of string series, string unit: from a column of units that has not varied
/// minus*    as the value; u8 date order
/// others*   i64 lines that did not match the pattern
/// </code>
/// </remarks>
internal sealed record ReadPosition(Cursor Cursor, TextIdentity Identity, long Delivered, Format Format, Columns Columns)
{
    private const byte Version = 2;

    /// <summary>The position before anything was read.</summary>
    public static byte[] Start => [Version, 0];

    /// <summary>Reads a position and restores the state from it; null for <see cref="Start"/>.</summary>
    public static ReadPosition? Read(byte[] bytes, ReadOptions options, ReadState state)
    {
        if (bytes is [> Version, ..])
        {
            throw new InputException("The saved position in the input was written by a newer version of regen.");
        }

        try
        {
            using var reader = new BinaryReader(new MemoryStream(bytes));
            var version = bytes.Length == 0 ? Version : reader.ReadByte();
            if (bytes.Length == 0 || (version > 0 ? !reader.ReadBoolean() : throw new InvalidDataException()))
            {
                return null;
            }

            var position = new ReadPosition(
                new Cursor(
                    reader.ReadInt64(), reader.ReadInt64(), reader.ReadInt32(), reader.ReadInt32(), version > 1 ? reader.ReadBlob() : null),
                new TextIdentity(reader.ReadBlob(), reader.ReadBlob()),
                reader.ReadInt64(),
                Format.Read(reader, options),
                new Columns(Widened(reader.ReadList(reader.ReadInt32), version), options, (InputOrder)reader.ReadByte()));
            state.Restore(reader, version);
            return position.IsSound() && reader.BaseStream.Position == bytes.Length ? position : throw new InvalidDataException();
        }
        catch (Exception e) when (e is IOException or InvalidDataException or FormatException)
        {
            throw new InputException("The saved position in the input is damaged, or was taken with other options.", e);
        }
    }

    public byte[] ToBytes(ReadState state)
    {
        var bytes = new MemoryStream(2048);
        using var writer = new BinaryWriter(bytes);
        writer.Write(Version);
        writer.Write(true);
        writer.Write(Cursor.Offset);
        writer.Write(Cursor.Lines);
        writer.Write(Cursor.Section);
        writer.Write(Cursor.Item);
        writer.WriteBlob(Cursor.Stamp ?? []);
        writer.WriteBlob(Identity.Head);
        writer.WriteBlob(Identity.Tail);
        writer.Write(Delivered);
        Format.Write(writer);
        writer.WriteList(Columns.All, writer.Write);
        writer.Write((byte)Columns.Order);
        state.Write(writer);
        return bytes.ToArray();
    }

    /// <summary>The columns, with none for the parts that version 1 lacked.</summary>
    private static int[] Widened(int[] columns, int version)
    {
        const int Parts = 6;
        return version > 1 || columns.Length < Parts ? columns : [.. columns[..Parts], -1, -1, -1, .. columns[Parts..]];
    }

    private bool IsSound() =>
        Cursor is { Lines: >= 0, Section: >= 0, Item: >= 0 }
        && Identity.Head.Length == Math.Min(Cursor.Offset, TextIdentity.HeadBytes)
        && Identity.Tail.Length == Math.Min(Cursor.Offset, TextIdentity.TailBytes)
        && Columns.IsComplete && Columns.Value >= 0
        && Array.TrueForAll(Columns.All, column => column >= -1 && column < Format.Names.Length);
}
