namespace Regen.Connectors;

/// <summary>Lists in a saved position: a 32-bit count, then the items.</summary>
internal static class BinaryLists
{
    public static void WriteList<T>(this BinaryWriter writer, T[] items, Action<T> write)
    {
        writer.Write(items.Length);
        Array.ForEach(items, write);
    }

    public static void WriteBlob(this BinaryWriter writer, byte[] bytes)
    {
        writer.Write(bytes.Length);
        writer.Write(bytes);
    }

    public static T[] ReadList<T>(this BinaryReader reader, Func<T> read)
    {
        var items = new T[Count(reader)];
        for (var i = 0; i < items.Length; i++)
        {
            items[i] = read();
        }

        return items;
    }

    public static byte[] ReadBlob(this BinaryReader reader) => reader.ReadBytes(Count(reader));

    private static int Count(BinaryReader reader) =>
        reader.ReadInt32() is >= 0 and var count && count <= reader.BaseStream.Length - reader.BaseStream.Position
            ? count
            : throw new InvalidDataException();
}
