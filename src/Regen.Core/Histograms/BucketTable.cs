using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Regen.State;

namespace Regen.Histograms;

/// <summary>
/// The buckets that a series has used, in order of first use. The first values are kept exactly, and then choose a grid to
/// suit their spread. An open-addressed index finds a value's bucket without a branch that data could make unpredictable.
/// </summary>
internal sealed class BucketTable : IStateful
{
    // The later half of these choose the grid, since a series often starts far from where it settles.
    private const int ExactValues = 512;

    private List<Bucket> _buckets = [];
    private BucketGrid _grid = BucketGrid.Exact;
    private int _exactLeft = ExactValues;

    // The buckets with weight in the current group and in the open block, so that neither needs a pass over the table.
    private readonly List<int> _inGroup = [];
    private readonly List<int> _inOpenBlock = [];

    // A bucket's number plus 1, or 0. At most half full.
    private int[] _index = new int[16];

    // The buckets' numbers by rising value, as of the last call of ByValue. It is replaced and never changed, so copies share it.
    private int[] _byValue = [];

    public Span<Bucket> Buckets => CollectionsMarshal.AsSpan(_buckets);

    /// <summary>The chosen grid; until then, the usual one.</summary>
    public BucketGrid Grid => _exactLeft > 0 ? default : _grid;

    /// <summary>Counts values, less <paramref name="origin"/>, in the open block or else in the current group.</summary>
    /// <returns>If that chose the grid, each former bucket's new number; else null.</returns>
    public int[]? Add(ReadOnlySpan<double> values, ReadOnlySpan<double> weights, double origin, bool toOpenBlock)
    {
        int[]? numbers = null;
        int i = 0;
        for (; _exactLeft > 0 && i < values.Length; i++)
        {
            AddOne(values[i] - origin, weights.IsEmpty ? 1 : (long)weights[i], toOpenBlock).Votes += _exactLeft <= ExactValues / 2 ? 1 : 0;
            numbers = --_exactLeft == 0 ? ChooseGrid() : null;
        }

        for (; (i = AddWhileFamiliar(values, weights, origin, toOpenBlock, i)) < values.Length; i++)
        {
            AddOne(values[i] - origin, weights.IsEmpty ? 1 : (long)weights[i], toOpenBlock);
        }

        return numbers;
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

    public byte[] PackGroup() => PackedCounts.Pack(Buckets, _inGroup);

    /// <summary>The buckets' numbers by rising value. Buckets never overlap, so only new ones have to be placed.</summary>
    public int[] ByValue() =>
        _byValue = _byValue.Length == _buckets.Count ? _byValue : BucketOrder.Extend(_byValue, Buckets, []);

    /// <summary>Each bucket's weight in the sealed groups, and in the current one and the open block if they are asked for.</summary>
    public double[] Weights(bool withGroup, bool withOpenBlock)
    {
        ReadOnlySpan<Bucket> buckets = Buckets;
        var weights = new double[buckets.Length];
        for (int number = 0; number < weights.Length; number++)
        {
            ref readonly Bucket bucket = ref buckets[number];
            weights[number] = bucket.InSealed + (withGroup ? bucket.InGroup : 0) + (withOpenBlock ? bucket.InOpenBlock : 0);
        }

        return weights;
    }

    /// <summary>Adds a sealed group to the totals, or with a <paramref name="sign"/> of −1 takes it off.</summary>
    public void CountSealed(byte[] group, int sign)
    {
        Span<Bucket> buckets = Buckets;
        for (var counts = new PackedCounts(group); counts.MoveNext();)
        {
            buckets[counts.Bucket].InSealed += sign * counts.Weight;
        }
    }

    /// <summary>Moves the current group's weights to the totals of the sealed groups.</summary>
    public void SealGroup()
    {
        foreach (int number in _inGroup)
        {
            ref Bucket bucket = ref Buckets[number];
            (bucket.InSealed, bucket.InGroup) = (bucket.InSealed + bucket.InGroup, 0);
        }

        _inGroup.Clear();
    }

    public void Sync(StateCodec state)
    {
        state.SyncEach(1, _buckets);
        _grid = new(state.Synced(2, _grid.ZoneStart), state.Synced(3, _grid.ZoneLength), state.Synced(4, _grid.FurtherBits));
        state.Sync(5, ref _exactLeft);
        if (state.IsCopy)
        {
            CopyIndexes(state.Shared(this));
        }
        else if (state.IsReading)
        {
            ListWeighted();
            Reindex();
        }
    }

    // Fibonacci hashing spreads a run of neighbouring keys almost without collisions.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Hash(long key, int shift) => (int)(((ulong)key * 0x9E3779B97F4A7C15) >> shift);

    private static int ShiftFor(int[] index) => BitOperations.LeadingZeroCount((ulong)index.Length) + 1;

    private void CopyIndexes(BucketTable source)
    {
        if (source != this)
        {
            (_index, _byValue) = ([.. source._index], source.ByValue());
            _inGroup.AddRange(source._inGroup);
            _inOpenBlock.AddRange(source._inOpenBlock);
        }
    }

    private ref Bucket AddOne(double value, long weight, bool toOpenBlock)
    {
        // Adding 0 turns −0 into 0.
        value += 0.0;
        int number = FindOrInsert(value);
        ref Bucket bucket = ref Buckets[number];
        bucket.Lowest = double.MinNative(bucket.Lowest, value);
        bucket.Highest = double.MaxNative(bucket.Highest, value);
        bucket.HasFraction |= Math.Floor(value) < value ? 1 : 0;
        ref long total = ref toOpenBlock ? ref bucket.InOpenBlock : ref bucket.InGroup;
        if (total == 0 && weight > 0)
        {
            (toOpenBlock ? _inOpenBlock : _inGroup).Add(number);
        }

        total += weight;
        return ref bucket;
    }

    private int[] ChooseGrid()
    {
        List<Bucket> exact = _buckets;
        double[] voters = [.. exact.SelectMany(bucket => Enumerable.Repeat(bucket.Lowest, bucket.Votes))];
        Array.Sort(voters);

        // When most values are tied, the spread is that of the rest.
        int quarter = voters.Length / 4;
        double spread = voters[^quarter] > voters[quarter] ? voters[^quarter] - voters[quarter] : (voters[^1] - voters[0]) / 4;
        (_grid, _buckets, _index, _byValue) = (BucketGrid.For(voters[2 * quarter], spread), [], new int[16], []);
        var numbers = new int[exact.Count];
        for (int former = 0; former < numbers.Length; former++)
        {
            int number = numbers[former] = FindOrInsert(exact[former].Lowest);
            _buckets[number] = _buckets[number].With(exact[former]);
        }

        ListWeighted();
        return numbers;
    }

    private void ListWeighted()
    {
        _inGroup.Clear();
        _inOpenBlock.Clear();
        _inGroup.AddRange(Enumerable.Range(0, _buckets.Count).Where(number => _buckets[number].InGroup > 0));
        _inOpenBlock.AddRange(Enumerable.Range(0, _buckets.Count).Where(number => _buckets[number].InOpenBlock > 0));
    }

    /// <summary>Counts values from <paramref name="i"/> on, while each changes nothing but a weight. Returns where it stopped.</summary>
    [MethodImpl(Kernel.Hot)]
    private int AddWhileFamiliar(ReadOnlySpan<double> values, ReadOnlySpan<double> weights, double origin, bool toOpenBlock, int i)
    {
        Span<Bucket> buckets = Buckets;
        int[] index = _index;
        (BucketGrid grid, int shift) = (_grid, ShiftFor(index));
        for (; (uint)i < (uint)values.Length; i++)
        {
            double value = values[i] - origin;
            int number = index[Hash(grid.KeyOf(value), shift)] - 1;
            if ((uint)number >= (uint)buckets.Length)
            {
                break;
            }

            // A value within a bucket's range belongs to that bucket.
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

    private int FindOrInsert(double value)
    {
        ref int slot = ref SlotOf(value);
        if (slot > 0)
        {
            return slot - 1;
        }

        _buckets.Add(new() { Lowest = value, Highest = value });
        slot = _buckets.Count;
        if (2 * _buckets.Count > _index.Length)
        {
            Reindex();
        }

        return _buckets.Count - 1;
    }

    private ref int SlotOf(double value)
    {
        (long Key, int) bucket = _grid.BucketOf(value);
        int slot = Hash(bucket.Key, ShiftFor(_index));
        while (_index[slot] > 0 && _grid.BucketOf(Buckets[_index[slot] - 1].Lowest) != bucket)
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
            SlotOf(_buckets[number].Lowest) = number + 1;
        }
    }
}
