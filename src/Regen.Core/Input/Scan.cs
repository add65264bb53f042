using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Regen.Input;

/// <summary>Vector passes over a batch whose results do not depend on the order of its values.</summary>
internal static class Scan
{
    [MethodImpl(Kernel.Hot)]
    public static bool AllFinite(ReadOnlySpan<double> values)
    {
        // x − x is 0 for a finite x, and otherwise NaN.
        ReadOnlySpan<Vector512<double>> vectors = MemoryMarshal.Cast<double, Vector512<double>>(values);
        Vector512<double> bits = default;
        int i = 0;
        for (; i + 1 < vectors.Length; i += 2)
        {
            bits |= (vectors[i] - vectors[i]) | (vectors[i + 1] - vectors[i + 1]);
        }

        bool finite = bits == Vector512<double>.Zero;
        foreach (double value in values[(i * Vector512<double>.Count)..])
        {
            finite &= double.IsFinite(value);
        }

        return finite;
    }

    /// <summary>Widens a range to hold some finite values.</summary>
    [MethodImpl(Kernel.Hot)]
    public static void Widen(ref double lowest, ref double highest, ReadOnlySpan<double> values)
    {
        ReadOnlySpan<Vector512<double>> vectors = MemoryMarshal.Cast<double, Vector512<double>>(values);
        Vector512<double> low = Vector512.Create(lowest), high = Vector512.Create(highest);
        int i = 0;
        for (; i + 1 < vectors.Length; i += 2)
        {
            low = Vector512.MinNative(low, Vector512.MinNative(vectors[i], vectors[i + 1]));
            high = Vector512.MaxNative(high, Vector512.MaxNative(vectors[i], vectors[i + 1]));
        }

        Vector256<double> low4 = Vector256.MinNative(low.GetLower(), low.GetUpper());
        Vector256<double> high4 = Vector256.MaxNative(high.GetLower(), high.GetUpper());
        double least = double.MinNative(double.MinNative(low4[0], low4[1]), double.MinNative(low4[2], low4[3]));
        double most = double.MaxNative(double.MaxNative(high4[0], high4[1]), double.MaxNative(high4[2], high4[3]));
        foreach (double value in values[(i * Vector512<double>.Count)..])
        {
            (least, most) = (double.MinNative(least, value), double.MaxNative(most, value));
        }

        // Adding 0 turns −0 into 0: which of the two a minimum keeps depends on the order.
        (lowest, highest) = (least + 0.0, most + 0.0);
    }
}
