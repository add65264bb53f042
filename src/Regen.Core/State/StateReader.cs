using System.Runtime.InteropServices;

namespace Regen.State;

/// <summary>Reads what a <see cref="StateWriter"/> wrote. Reading past the end throws <see cref="CheckpointException"/>.</summary>
internal sealed class StateReader(ReadOnlyMemory<byte> bytes, Queue<object?[]>? sharedItems = null) : StateCodec
{
    private ReadOnlyMemory<byte> _rest = bytes;

    public override bool IsReading => true;

    /// <summary>Those that the checkpoint was saved with; null for a copy in memory.</summary>
    public SavedOptions? Options { get; set; }

    public bool AtEnd => _rest.IsEmpty;

    public bool ReadBoolean() => SyncFlag(false);

    public int ReadInt32() => Read<int>();

    public long ReadInt64() => Read<long>();

    public double ReadDouble() => Read<double>();

    public string ReadString() => new(MemoryMarshal.Cast<byte, char>(Take(ReadInt32())));

    public byte[] ReadBytes() => Take(ReadInt32()).ToArray();

    public override int SyncCount(int count)
    {
        count = ReadInt32();
        return count >= 0 && count <= _rest.Length ? count : throw CheckpointException.Damaged("it counts more items than it holds");
    }

    public override void SyncItems(List<object?> items)
    {
        List<double> numbers = [];
        if (sharedItems is null)
        {
            Sync(numbers);
        }

        items.Clear();
        items.AddRange(sharedItems?.Dequeue() ?? numbers.Cast<object?>());
    }

    protected override void SyncBytes(Span<byte> bytes) => Take(bytes.Length).CopyTo(bytes);

    private T Read<T>()
        where T : unmanaged
    {
        T value = default;
        Sync(ref value);
        return value;
    }

    private ReadOnlySpan<byte> Take(int length)
    {
        if (length < 0 || length > _rest.Length)
        {
            throw CheckpointException.Damaged("it ends too soon");
        }

        ReadOnlySpan<byte> taken = _rest.Span[..length];
        _rest = _rest[length..];
        return taken;
    }
}
