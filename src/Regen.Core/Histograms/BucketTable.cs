using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Regen.State;

namespace Regen.Histograms;

/// <summary>
/// The buckets that a series has used, in order of first use: 128 for each power of two that its values cover, and at most
/// 2^19. An open-addressed index finds a value's bucket without a branch that data could make unpredictable.
/// </summary>
internal sealed class BucketTable
{
    private readonly List<Bucket> _buckets = [];

    // The buckets with weight in the current group and in the open block, so that neither needs a pass over the table.
    private readonly List<int> _inGroup = [];
    private readonly List<int> _inOpenBlock = [];

    // A bucket's number plus 1, or 0. At most half full.
    private int[] _index = new int[16];

    public Span<Bucket> Buckets => CollectionsMarshal.AsSpan(_buckets);

    /// <summary>Counts values, less <paramref name="origin"/>, in the open block or else in the current group.</summary>
    public void Add(ReadOnlySpan<double> values, ReadOnlySpan<double> weights, double origin, bool toOpenBlock)
    {
        for (int i = 0; (i = AddWhileFamiliar(values, weights, origin, toOpenBlock, i)) < values.Length; i++)
        {
            // Adding 0 turns −0 into 0.
            double value = values[i] - origin + 0.0;
            int number = FindOrInsert(Bucket.KeyOf(value), value);
            ref Bucket bucket = ref Buckets[number];
            bucket.Lowest = double.MinNative(bucket.Lowest, value);
            bucket.Highest = double.MaxNative(bucket.Highest, value);
            bucket.HasFraction |= Math.Floor(value) < value ? 1 : 0;
            long weight = weights.IsEmpty ? 1 : (long)weights[i];
            ref long total = ref toOpenBlock ? ref bucket.InOpenBlock : ref bucket.InGroup;
            if (total == 0 && weight > 0)
            {
                (toOpenBlock ? _inOpenBlock : _inGroup).Add(number);
            }

            total += weight;
        }
    }

    /// <summary>Empties the open block, into the current group if <paramref name="keep"/>.</summary>
    public void EndOpenBlock(bool keep)
    {
        foreach (int number in _inOpenBlock)
        {
            ref Bucket bucket = ref Buckets[number];
            if (keep && bucket.InGroup == 0)
            {
                _inGroup.Add(number);
            }

            (bucket.InGroup, bucket.InOpenBlock) = (bucket.InGroup + (keep ? bucket.InOpenBlock : 0), 0);
        }

        _inOpenBlock.Clear();
    }

    public byte[] PackGroup()
    {
        _inGroup.Sort();
        return PackedCounts.Pack(_inGroup.Select(number => (number, _buckets[number].InGroup)));
    }

    public void ClearGroup()
    {
        foreach (int number in _inGroup)
        {
            Buckets[number].InGroup = 0;
        }

        _inGroup.Clear();
    }

    public void Sync(StateCodec state)
    {
        state.Sync(_buckets);
        if (state.IsReading)
        {
            _inGroup.AddRange(Enumerable.Range(0, _buckets.Count).Where(number => _buckets[number].InGroup > 0));
            _inOpenBlock.AddRange(Enumerable.Range(0, _buckets.Count).Where(number => _buckets[number].InOpenBlock > 0));
            Reindex();
        }
    }

    // Fibonacci hashing spreads a run of neighbouring keys almost without collisions.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Hash(int key, int shift) => (int)(((uint)key * 0x9E3779B9) >> shift);

    /// <summary>Counts values from <paramref name="i"/> on, while each changes nothing but a weight. Returns where it stopped.</summary>
    [MethodImpl(Kernel.Hot)]
    private int AddWhileFamiliar(ReadOnlySpan<double> values, ReadOnlySpan<double> weights, double origin, bool toOpenBlock, int i)
    {
        Span<Bucket> buckets = Buckets;
        int[] index = _index;
        int shift = BitOperations.LeadingZeroCount((uint)index.Length) + 1;
        for (; (uint)i < (uint)values.Length; i++)
        {
            double value = values[i] - origin;
            int number = index[Hash(Bucket.KeyOf(value), shift)] - 1;
            if ((uint)number >= (uint)buckets.Length)
            {
                break;
            }

            // A value within a bucket's range has that bucket's key.
            ref Bucket bucket = ref buckets[number];
            ref long total = ref toOpenBlock ? ref bucket.InOpenBlock : ref bucket.InGroup;
            if (value < bucket.Lowest || value > bucket.Highest || total == 0 || (Math.Floor(value) < value ? 1 : 0) > bucket.HasFraction)
            {
                break;
            }

            total += weights.IsEmpty ? 1 : (long)weights[i];
        }

        return i;
    }

    private int FindOrInsert(int key, double value)
    {
        ref int slot = ref SlotOf(key);
        if (slot > 0)
        {
            return slot - 1;
        }

        _buckets.Add(new() { Key = key, Lowest = value, Highest = value });
        slot = _buckets.Count;
        if (2 * _buckets.Count > _index.Length)
        {
            Reindex();
        }

        return _buckets.Count - 1;
    }

    private ref int SlotOf(int key)
    {
        int slot = Hash(key, BitOperations.LeadingZeroCount((uint)_index.Length) + 1);
        while (_index[slot] > 0 && _buckets[_index[slot] - 1].Key != key)
        {
            slot = (slot + 1) & (_index.Length - 1);
        }

        return ref _index[slot];
    }

    private void Reindex()
    {
        _index = new int[BitOperations.RoundUpToPowerOf2((uint)Math.Max(16, (2 * _buckets.Count) + 1))];
        for (int number = 0; number < _buckets.Count; number++)
        {
            SlotOf(_buckets[number].Key) = number + 1;
        }
    }
}
