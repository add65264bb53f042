using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Regen.Resampling;

/// <summary>The <see cref="ResamplingKernel"/> for AVX-512, where the generators run in lanes too.</summary>
internal static class WideLanes
{
    public const int Count = 8;

    // A draw is made this many steps before it is used: reading a lane straight after its vector was stored would stall.
    private const int Ahead = 8;
    private const int Ring = 2 * Ahead;

    public static bool IsSupported => Vector512.IsHardwareAccelerated && Avx512DQ.IsSupported;

    [MethodImpl(Kernel.Hot)]
    [SkipLocalsInit]
    public static void Run(Vector128<double>[] blocks, Draws draws, int first, Span<Resample> resamples)
    {
        ref Vector128<double> table = ref MemoryMarshal.GetArrayDataReference(blocks);
        Span<ulong> offsets = stackalloc ulong[Ring * Count];
        for (int lane = 0; lane < Count; lane++)
        {
            offsets[lane] = draws.Start(first + lane);
        }

        ref ulong ring = ref offsets[0];
        Vector512<ulong> states = Vector512.LoadUnsafe(ref ring);
        Vector512<uint> count = Vector512.Create((uint)blocks.Length);
        for (int step = 0; step < Ahead; step++)
        {
            InBytes(Draws.Next(ref states, count)).StoreUnsafe(ref Place(ref ring, step));
        }

        Vector512<double> target = Vector512.Create(draws.TargetLength), reached = default, sumZ = default, sumL = default, zz = default,
            zl = default, ll = default;
        for (int step = 0, most = draws.MostDraws; step < most; step++)
        {
            InBytes(Draws.Next(ref states, count)).StoreUnsafe(ref Place(ref ring, step + Ahead));
            ref ulong drawn = ref Place(ref ring, step);
            Vector512<double> even = EveryOther(ref table, ref drawn), odd = EveryOther(ref table, ref Unsafe.Add(ref drawn, 1));
            Vector512<double> z = Avx512F.UnpackLow(even, odd), l = Avx512F.UnpackHigh(even, odd);
            reached += l;
            if (!Vector512.LessThanOrEqualAny(reached, target))
            {
                break;
            }

            z = Vector512.ConditionalSelect(Vector512.LessThanOrEqual(reached, target), z, default);
            l = Vector512.ConditionalSelect(Vector512.LessThanOrEqual(reached, target), l, default);
            sumZ += z;
            sumL += l;
            zz += z * z;
            zl += z * l;
            ll += l * l;
        }

        for (int lane = 0; lane < Count; lane++)
        {
            resamples[lane] = new(sumZ[lane], sumL[lane], zz[lane], zl[lane], ll[lane]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<ulong> InBytes(Vector512<ulong> blocks) => blocks << 4;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref ulong Place(ref ulong ring, int step) => ref Unsafe.Add(ref ring, (uint)step % Ring * Count);

    /// <summary>The four blocks at every other offset. Joining two halves with <c>Vector512.Create</c> would go through memory.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> EveryOther(ref Vector128<double> table, ref ulong offsets)
    {
        Vector512<double> blocks = Unsafe.AddByteOffset(ref table, (nuint)offsets).ToVector256Unsafe().ToVector512Unsafe();
        blocks = Avx512F.InsertVector128(blocks, Unsafe.AddByteOffset(ref table, (nuint)Unsafe.Add(ref offsets, 2)), 1);
        blocks = Avx512F.InsertVector128(blocks, Unsafe.AddByteOffset(ref table, (nuint)Unsafe.Add(ref offsets, 4)), 2);
        return Avx512F.InsertVector128(blocks, Unsafe.AddByteOffset(ref table, (nuint)Unsafe.Add(ref offsets, 6)), 3);
    }
}
