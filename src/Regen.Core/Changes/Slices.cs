using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Regen.Input;

namespace Regen.Changes;

/// <summary>Changes are looked for in the means of slices of consecutive observations, which is cheap and tames single outliers.</summary>
internal static class Slices
{
    public const int Length = 8;

    /// <summary>The mean of the slice at an offset; for a ratio, that of the slice's sums.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double MeanAt(ReadOnlySpan<double> values, ReadOnlySpan<double> denominators, int offset) =>
        denominators.IsEmpty ? Sum(values, offset) / Length : Sum(values, offset) / Math.Max(double.Epsilon, Sum(denominators, offset));

    /// <summary>The means of consecutive slices from an offset.</summary>
    [MethodImpl(Kernel.Hot)]
    public static void MeansAt(ReadOnlySpan<double> values, ReadOnlySpan<double> denominators, int offset, Span<double> means)
    {
        ref double first = ref MemoryMarshal.GetReference(values.Slice(offset, means.Length * Length));
        int done = 0;
        for (; denominators.IsEmpty && done < means.Length; done++, first = ref Unsafe.Add(ref first, Length))
        {
            means[done] = Sum(ref first) / Length;
        }

        for (; done < means.Length; done++)
        {
            means[done] = MeanAt(values, denominators, offset + (done * Length));
        }
    }

    /// <summary>The weights that <see cref="MeanAt"/> divides by. Time weights are ignored: a level shows without them.</summary>
    public static ReadOnlySpan<double> Denominators(in Batch batch, bool isRatio) => isRatio ? batch.Weights : default;

    private static double Sum(ReadOnlySpan<double> values, int offset) => Sum(ref MemoryMarshal.GetReference(values.Slice(offset, Length)));

    // The order of the additions is fixed, so the sum does not depend on the processor.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Sum(ref double first)
    {
        Vector128<double> pair = Vector128.LoadUnsafe(ref first) + Vector128.LoadUnsafe(ref first, 2)
            + (Vector128.LoadUnsafe(ref first, 4) + Vector128.LoadUnsafe(ref first, 6));
        return pair[0] + pair[1];
    }
}
