using System.Buffers;
using System.Runtime.InteropServices;

namespace Regen.State;

/// <summary>Writes saved state.</summary>
/// <param name="sharedItems">For a copy in memory: takes the users' items, which then need not be stored.</param>
internal sealed class StateWriter(Queue<object?[]>? sharedItems = null) : StateCodec
{
    private readonly ArrayBufferWriter<byte> _buffer = new(1024);

    public override bool IsReading => false;

    public ReadOnlyMemory<byte> Written => _buffer.WrittenMemory;

    public void Write(bool value) => SyncFlag(value);

    public void Write(int value) => Sync(ref value);

    public void Write(long value) => Sync(ref value);

    public void Write(double value) => Sync(ref value);

    /// <summary>As UTF-16, which keeps any key exactly, even one that is not valid Unicode.</summary>
    public void Write(string value) => Write(MemoryMarshal.AsBytes(value.AsSpan()));

    public void Write(ReadOnlySpan<byte> value)
    {
        Write(value.Length);
        _buffer.Write(value);
    }

    public override void SyncItems(List<object?> items)
    {
        if (sharedItems is not null)
        {
            sharedItems.Enqueue([.. items]);
            return;
        }

        Sync(items.ConvertAll(item => item as double? ?? throw new NotSupportedException(
            $"This series cannot be saved: it holds items of type {item?.GetType().Name}, and only numbers can be stored.")));
    }

    protected override void SyncBytes(Span<byte> bytes) => _buffer.Write(bytes);
}
