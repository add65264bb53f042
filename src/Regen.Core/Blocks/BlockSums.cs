using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Regen.State;

namespace Regen.Blocks;

/// <summary>
/// One sum for the open block, the current group and each sealed group. Terms are added in arrival order within a block,
/// and blocks in order within a group, so the last bit does not depend on batching or on the processor.
/// </summary>
internal sealed class BlockSums : IStateful
{
    private readonly List<double> _sealed = [];
    private double _group;
    private double _open;

    public double Open => _open;

    public Span<double> Sealed => CollectionsMarshal.AsSpan(_sealed);

    /// <summary>The sealed groups, then the current one.</summary>
    public double[] ByGroup() => [.. _sealed, _group];

    /// <summary>Adds terms, less <paramref name="origin"/>, to the open block.</summary>
    public void Extend(ReadOnlySpan<double> terms, double origin)
    {
        double sum = _open;
        foreach (double term in terms)
        {
            sum += term - origin;
        }

        _open = sum;
    }

    /// <summary>Closes blocks into the current group.</summary>
    /// <param name="terms">All their terms that have not been added yet.</param>
    /// <param name="origin">Subtracted from each term.</param>
    /// <param name="ends">Where each block ends, counted from <paramref name="offset"/> before the first term.</param>
    /// <param name="offset">See <paramref name="ends"/>.</param>
    /// <param name="sums">Takes each block's sum.</param>
    [SkipLocalsInit]
    public void Close(ReadOnlySpan<double> terms, double origin, ReadOnlySpan<ushort> ends, int offset, Span<double> sums)
    {
        // Entry i + 1 first says whether term i continues a block (all bits set), then holds that block's sum so far.
        Span<double> running = stackalloc double[terms.Length + 2];
        MemoryMarshal.Cast<double, long>(running).Fill(-1);
        running[0] = _open;
        foreach (ushort end in ends)
        {
            running[end - offset + 1] = 0;
        }

        Accumulate(terms, origin, running[1..], _open);
        double group = _group;
        for (int block = 0; block < ends.Length; block++)
        {
            group += sums[block] = running[ends[block] - offset];
        }

        (_group, _open) = (group, 0);
    }

    public void DropOpen() => _open = 0;

    public void Seal()
    {
        _sealed.Add(_group);
        _group = 0;
    }

    public void Merge(ReadOnlySpan<bool> joins) => GroupLists.Merge(_sealed, joins, (a, b) => a + b);

    public void Evict(int groups) => _sealed.RemoveRange(0, groups);

    public void Scale(double factor)
    {
        (_open, _group) = (_open * factor, _group * factor);
        foreach (ref double sum in Sealed)
        {
            sum *= factor;
        }
    }

    public void Sync(StateCodec state)
    {
        state.Sync(1, _sealed);
        state.Sync(2, ref _group);
        state.Sync(3, ref _open);
    }

    /// <summary>
    /// Running sums that restart by masking, since a branch at each random block end would be mispredicted. Each addition
    /// waits for the one before, so four stretches that begin with a block each are run side by side.
    /// </summary>
    private static void Accumulate(ReadOnlySpan<double> terms, double origin, Span<double> entries, double open)
    {
        ReadOnlySpan<long> masks = MemoryMarshal.Cast<double, long>(entries);
        int second = BlockStart(masks, terms.Length / 4);
        int third = BlockStart(masks, terms.Length / 2), fourth = BlockStart(masks, 3 * terms.Length / 4);
        int shared = Math.Min(Math.Min(second, third - second), Math.Min(fourth - third, terms.Length - fourth));
        (double a, double b, double c, double d) = SideBySide(
            ref MemoryMarshal.GetReference(terms), origin, ref MemoryMarshal.GetReference(entries), open, second, third, fourth, shared);
        Finish(a, terms[shared..second], origin, entries[shared..]);
        Finish(b, terms[(second + shared)..third], origin, entries[(second + shared)..]);
        Finish(c, terms[(third + shared)..fourth], origin, entries[(third + shared)..]);
        Finish(d, terms[(fourth + shared)..], origin, entries[(fourth + shared)..]);
    }

    [MethodImpl(Kernel.Hot)]
    private static (double, double, double, double) SideBySide(ref double term, double origin, ref double entry, double open, nint j,
        nint k, nint l, nint count)
    {
        // Only a stretch that starts at 0 takes up the open block; for the others the mask clears it.
        double a = open, b = open, c = open, d = open;
        for (; count > 0; count--)
        {
            a = Step(a, term - origin, ref entry);
            b = Step(b, Unsafe.Add(ref term, j) - origin, ref Unsafe.Add(ref entry, j));
            c = Step(c, Unsafe.Add(ref term, k) - origin, ref Unsafe.Add(ref entry, k));
            d = Step(d, Unsafe.Add(ref term, l) - origin, ref Unsafe.Add(ref entry, l));
            term = ref Unsafe.Add(ref term, 1);
            entry = ref Unsafe.Add(ref entry, 1);
        }

        return (a, b, c, d);
    }

    private static int BlockStart(ReadOnlySpan<long> masks, int within) => Math.Max(0, masks[..(within + 1)].LastIndexOf(0));

    [MethodImpl(Kernel.Hot)]
    private static void Finish(double sum, ReadOnlySpan<double> terms, double origin, Span<double> entries)
    {
        entries = entries[..terms.Length];
        for (int i = 0; i < terms.Length; i++)
        {
            sum = Step(sum, terms[i] - origin, ref entries[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Step(double sum, double term, ref double entry) =>
        entry = (Vector128.CreateScalarUnsafe(sum) & Vector128.CreateScalarUnsafe(entry)).ToScalar() + term;
}
