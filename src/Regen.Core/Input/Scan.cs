using System.Numerics;
using System.Runtime.InteropServices;

namespace Regen.Input;

/// <summary>Vector passes over a batch whose results do not depend on the order of its values.</summary>
internal static class Scan
{
    public static bool AllFinite(ReadOnlySpan<double> values)
    {
        // x − x is 0 for a finite x, and otherwise NaN.
        ReadOnlySpan<Vector<double>> vectors = MemoryMarshal.Cast<double, Vector<double>>(values);
        Vector<double> bits = default;
        int i = 0;
        for (; i + 1 < vectors.Length; i += 2)
        {
            bits |= (vectors[i] - vectors[i]) | (vectors[i + 1] - vectors[i + 1]);
        }

        bool finite = bits == Vector<double>.Zero;
        foreach (double value in values[(i * Vector<double>.Count)..])
        {
            finite &= double.IsFinite(value);
        }

        return finite;
    }

    /// <summary>Widens a range to hold some finite values.</summary>
    public static void Widen(ref double lowest, ref double highest, ReadOnlySpan<double> values)
    {
        ReadOnlySpan<Vector<double>> vectors = MemoryMarshal.Cast<double, Vector<double>>(values);
        Vector<double> low = new(lowest), high = new(highest);
        int i = 0;
        for (; i + 1 < vectors.Length; i += 2)
        {
            low = Vector.MinNative(low, Vector.MinNative(vectors[i], vectors[i + 1]));
            high = Vector.MaxNative(high, Vector.MaxNative(vectors[i], vectors[i + 1]));
        }

        double least = lowest, most = highest;
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            (least, most) = (double.MinNative(least, low[lane]), double.MaxNative(most, high[lane]));
        }

        foreach (double value in values[(i * Vector<double>.Count)..])
        {
            (least, most) = (double.MinNative(least, value), double.MaxNative(most, value));
        }

        // Adding 0 turns −0 into 0: which of the two a minimum keeps depends on the order.
        (lowest, highest) = (least + 0.0, most + 0.0);
    }
}
