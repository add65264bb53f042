using System.Runtime.InteropServices;
using Regen.State;

namespace Regen.Input;

/// <summary>Holds batches. It grows as needed, and its owner sets its bound.</summary>
internal sealed class ObservationBuffer
{
    private readonly List<double> _values = [];
    private List<double>? _states;
    private List<double>? _weights;
    private List<long>? _times;
    private List<object?>? _items;

    public int Count => _values.Count;

    public Batch All => new(CollectionsMarshal.AsSpan(_values))
    {
        States = CollectionsMarshal.AsSpan(_states),
        Weights = CollectionsMarshal.AsSpan(_weights),
        Times = CollectionsMarshal.AsSpan(_times),
        Items = CollectionsMarshal.AsSpan(_items),
    };

    /// <summary>For a series that has no other column but states.</summary>
    public void Add(double value)
    {
        _values.Add(value);
        _states?.Add(value);
    }

    public void Add(in Batch batch)
    {
        // States are the one column that may come and go: an observation without one is its own state.
        if (!batch.States.IsEmpty)
        {
            _states ??= [.. _values];
        }

        _states?.AddRange(batch.CutOn);
        Append(ref _weights, batch.Weights);
        Append(ref _times, batch.Times);
        Append(ref _items, batch.Items);

        // Powers of two, so that the memory held does not depend on how the input was chunked.
        _values.EnsureCapacity((int)System.Numerics.BitOperations.RoundUpToPowerOf2((uint)(Count + batch.Length)));
        _values.AddRange(batch.Values);
    }

    public void RemoveFirst(int count) => Remove(0, count);

    public void Truncate(int length) => Remove(length, Count - length);

    public void Sync(StateCodec state)
    {
        state.Sync(_values);
        SyncColumn(state, ref _states);
        SyncColumn(state, ref _weights);
        SyncColumn(state, ref _times);
        if (state.SyncFlag(_items is not null))
        {
            state.SyncItems(_items ??= []);
        }
    }

    private static void Append<T>(ref List<T>? column, ReadOnlySpan<T> added)
    {
        if (!added.IsEmpty)
        {
            (column ??= []).AddRange(added);
        }
    }

    private static void SyncColumn<T>(StateCodec state, ref List<T>? column)
        where T : unmanaged
    {
        if (state.SyncFlag(column is not null))
        {
            state.Sync(column ??= []);
        }
    }

    private void Remove(int start, int count)
    {
        _values.RemoveRange(start, count);
        _states?.RemoveRange(start, count);
        _weights?.RemoveRange(start, count);
        _times?.RemoveRange(start, count);
        _items?.RemoveRange(start, count);
    }
}
