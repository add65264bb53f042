using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Regen.Resampling;

/// <summary>The sums of one resample of residuals z and lengths l.</summary>
internal readonly record struct Resample(double Z, double L, double ZZ, double ZL, double LL);

/// <summary>
/// Draws resamples of (residual, length) pairs, one replicate in each vector lane. The portable path makes the same draws
/// and the same roundings, one replicate at a time.
/// </summary>
internal static class ResamplingKernel
{
    private const int Lanes = 4;

    public static void Run(double[] residuals, double[] lengths, Draws draws, Span<Resample> resamples)
    {
        var blocks = new Vector128<double>[residuals.Length];
        for (int block = 0; block < blocks.Length; block++)
        {
            blocks[block] = Vector128.Create(residuals[block], lengths[block]);
        }

        int replicate = 0;
        for (; WideLanes.IsSupported && replicate + WideLanes.Count <= resamples.Length; replicate += WideLanes.Count)
        {
            WideLanes.Run(blocks, draws, replicate, resamples.Slice(replicate, WideLanes.Count));
        }

        for (; Avx.IsSupported && replicate + Lanes <= resamples.Length; replicate += Lanes)
        {
            InLanes(blocks, draws, replicate, resamples.Slice(replicate, Lanes));
        }

        for (; replicate < resamples.Length; replicate++)
        {
            resamples[replicate] = Portable(blocks, draws, replicate);
        }
    }

    internal static Resample Portable(Vector128<double>[] blocks, Draws draws, int replicate)
    {
        ulong state = draws.Start(replicate);
        double sumZ = 0, sumL = 0, zz = 0, zl = 0, ll = 0;
        for (int drawn = 0; drawn < draws.MostDraws; drawn++)
        {
            Vector128<double> block = blocks[Draws.Next(ref state, (ulong)blocks.Length)];
            double z = block[0], l = block[1];
            if (sumL + l > draws.TargetLength)
            {
                break;
            }

            (sumZ, sumL, zz, zl, ll) = (sumZ + z, sumL + l, zz + (z * z), zl + (z * l), ll + (l * l));
        }

        return new(sumZ, sumL, zz, zl, ll);
    }

    [MethodImpl(Kernel.Hot)]
    private static void InLanes(Vector128<double>[] blocks, Draws draws, int first, Span<Resample> resamples)
    {
        ref Vector128<double> table = ref MemoryMarshal.GetArrayDataReference(blocks);
        ulong count = (ulong)blocks.Length, a = draws.Start(first), b = draws.Start(first + 1), c = draws.Start(first + 2),
            d = draws.Start(first + 3);
        Vector256<double> target = Vector256.Create(draws.TargetLength), reached = default, sumZ = default, sumL = default, zz = default,
            zl = default, ll = default;
        for (int left = draws.MostDraws; left > 0; left--)
        {
            // Four plain loads and two shuffles beat a hardware gather.
            var even = Vector256.Create(Unsafe.Add(ref table, Draws.Next(ref a, count)), Unsafe.Add(ref table, Draws.Next(ref c, count)));
            var odd = Vector256.Create(Unsafe.Add(ref table, Draws.Next(ref b, count)), Unsafe.Add(ref table, Draws.Next(ref d, count)));
            Vector256<double> z = Avx.UnpackLow(even, odd), l = Avx.UnpackHigh(even, odd);

            // A lane that has passed the target stays past it, and adds zeros until all have.
            reached += l;
            Vector256<double> within = Avx.CompareLessThanOrEqual(reached, target);
            if (Avx.MoveMask(within) == 0)
            {
                break;
            }

            z &= within;
            l &= within;
            sumZ += z;
            sumL += l;
            zz += z * z;
            zl += z * l;
            ll += l * l;
        }

        for (int lane = 0; lane < Lanes; lane++)
        {
            resamples[lane] = new(sumZ[lane], sumL[lane], zz[lane], zl[lane], ll[lane]);
        }
    }
}
