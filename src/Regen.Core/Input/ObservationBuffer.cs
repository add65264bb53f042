using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using Regen.State;

namespace Regen.Input;

/// <summary>Holds batches. It grows as needed, and its owner sets its bound.</summary>
/// <remarks>
/// A column may come and go: an observation without a state is its own, and one without a time or a mark has 0.
/// Middling columns are pooled, so that a buffer which swells and shrinks again allocates nothing.
/// </remarks>
internal sealed class ObservationBuffer : IStateful
{
    private double[] _values = [];
    private double[]? _states;
    private double[]? _weights;
    private long[]? _times;
    private object?[]? _items;
    private byte[]? _marks;
    private int _capacity;

    // Up to this count, a value can be stored with no further check.
    private int _bareLimit;

    public int Count { get; private set; }

    public Batch All => new(_values.AsSpan(0, Count))
    {
        States = Used(_states),
        Weights = Used(_weights),
        Times = Used(_times),
        Items = Used(_items),
        Marks = Used(_marks),
    };

    /// <summary>Every observation's mark, to be written.</summary>
    public Span<byte> Marks => (_marks ??= NewColumn<byte>()).AsSpan(0, Count);

    /// <summary>Lets <see cref="TryAddBare"/> fill the room that there is, up to a count, while the values are the only column.</summary>
    public void AllowBare(int most) => _bareLimit = _states is null && _times is null ? Math.Min(most, _capacity) : 0;

    /// <summary>The fastest way to add a value, where <see cref="AllowBare"/> has allowed it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryAddBare(double value)
    {
        int count = Count;
        if (count >= _bareLimit)
        {
            return false;
        }

        _values[count] = value;
        Count = count + 1;
        return true;
    }

    /// <summary>For a series that has no other column but states and times.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double value, long time = 0)
    {
        if (Count == _capacity)
        {
            Reserve(Math.Max(Count + 1, 4));
        }

        _values[Count] = value;
        _states?[Count] = value;
        if (time != 0 || _times is not null)
        {
            (_times ??= NewColumn<long>())[Count] = time;
        }

        Count++;
    }

    /// <summary>Adds a batch, without its marks.</summary>
    /// <param name="batch">The observations.</param>
    /// <param name="bound">The owner's bound, past which no room is made in advance.</param>
    public void Add(in Batch batch, int bound = int.MaxValue)
    {
        Reserve(Count + batch.Length, bound);
        if (!batch.States.IsEmpty && _states is null)
        {
            _values.AsSpan(0, Count).CopyTo(_states = NewColumn<double>());
        }

        batch.Values.CopyTo(_values.AsSpan(Count));
        Append(ref _states, _states is null ? default : batch.CutOn, batch.Length);
        Append(ref _weights, batch.Weights, batch.Length);
        Append(ref _times, batch.Times, batch.Length);
        Append(ref _items, batch.Items, batch.Length);
        Append(ref _marks, default, batch.Length);
        Count += batch.Length;
    }

    public void RemoveFirst(int count)
    {
        int left = Count - count;
        foreach (Array? column in left > 0 ? (ReadOnlySpan<Array?>)[_values, _states, _weights, _times, _items, _marks] : [])
        {
            if (column is not null)
            {
                Array.Copy(column, count, column, 0, left);
            }
        }

        Truncate(left);
    }

    public void Truncate(int length)
    {
        _items?.AsSpan(length, Count - length).Clear();
        Count = length;
    }

    /// <summary>Gives up any room beyond so many observations, if it holds no more than that.</summary>
    public void ShrinkTo(int capacity)
    {
        if (_capacity > capacity && Count <= capacity)
        {
            Resize(capacity);
        }
    }

    public void Sync(StateCodec state)
    {
        int count = state.LengthOf<double>(1, Count);
        Reserve(count);
        Count = count;
        state.Sync(1, _values.AsSpan(0, Count));
        SyncColumn(state, 2, ref _states);
        SyncColumn(state, 3, ref _weights);
        SyncColumn(state, 4, ref _times);
        if (state.Has(5, _items is not null))
        {
            List<object?> items = [.. Used(_items)];
            state.SyncItems(5, items);
            items.CopyTo(_items ??= NewColumn<object?>());
        }

        SyncColumn(state, 6, ref _marks);
    }

    private static bool IsPooled(int capacity) => capacity is >= 128 and <= 4096 && BitOperations.IsPow2(capacity);

    private static T[] Take<T>(int capacity) =>
        capacity == 0 ? [] : IsPooled(capacity) ? ArrayPool<T>.Shared.Rent(capacity) : new T[capacity];

    private ReadOnlySpan<T> Used<T>(T[]? column) => column is null ? default : column.AsSpan(0, Count);

    private T[] NewColumn<T>()
    {
        _bareLimit = 0;
        T[] column = Take<T>(_capacity);
        column.AsSpan().Clear();
        return column;
    }

    // Powers of two, so that the memory held does not depend on how the input was chunked.
    private void Reserve(int count, int bound = int.MaxValue)
    {
        if (count > _capacity)
        {
            Resize(Math.Max(count, (int)Math.Min(BitOperations.RoundUpToPowerOf2((uint)count), bound)));
        }
    }

    private void Resize(int capacity)
    {
        _bareLimit = 0;
        _values = Moved(_values, capacity);
        (_states, _weights, _times) = (Moved(_states, capacity), Moved(_weights, capacity), Moved(_times, capacity));
        (_items, _marks, _capacity) = (Moved(_items, capacity), Moved(_marks, capacity), capacity);
    }

    [return: System.Diagnostics.CodeAnalysis.NotNullIfNotNull(nameof(column))]
    private T[]? Moved<T>(T[]? column, int capacity)
    {
        if (column is null)
        {
            return null;
        }

        T[] moved = Take<T>(capacity);
        Used(column).CopyTo(moved);
        if (IsPooled(_capacity))
        {
            ArrayPool<T>.Shared.Return(column, clearArray: RuntimeHelpers.IsReferenceOrContainsReferences<T>());
        }

        return moved;
    }

    private void Append<T>(ref T[]? column, ReadOnlySpan<T> added, int length)
    {
        if (added.IsEmpty)
        {
            column?.AsSpan(Count, length).Clear();
        }
        else
        {
            added.CopyTo((column ??= NewColumn<T>()).AsSpan(Count));
        }
    }

    private void SyncColumn<T>(StateCodec state, int tag, ref T[]? column)
        where T : unmanaged, INumber<T>
    {
        if (state.Has(tag, column is not null))
        {
            state.Sync(tag, (column ??= NewColumn<T>()).AsSpan(0, Count));
        }
    }
}
