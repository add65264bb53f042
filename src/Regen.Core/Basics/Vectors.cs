using System.Numerics;
using System.Runtime.InteropServices;

namespace Regen;

/// <summary>
/// Arithmetic on spans of equal length that gives the same bits at every vector width: lanes never mix, and no multiply is
/// fused with an add. A linear algebra package promises neither.
/// </summary>
internal static class Vectors
{
    public static double[] Ones(int count)
    {
        var ones = new double[count];
        ones.AsSpan().Fill(1);
        return ones;
    }

    /// <summary>Adds in order.</summary>
    public static double Sum(ReadOnlySpan<double> values)
    {
        double sum = 0;
        foreach (double value in values)
        {
            sum += value;
        }

        return sum;
    }

    public static double Dot(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        double sum = 0;
        for (int i = 0; i < first.Length; i++)
        {
            sum += first[i] * second[i];
        }

        return sum;
    }

    /// <summary>target += factor × source.</summary>
    public static void AddScaled(Span<double> target, ReadOnlySpan<double> source, double factor)
    {
        if (factor == 0)
        {
            return;
        }

        Span<Vector<double>> targets = MemoryMarshal.Cast<double, Vector<double>>(target);
        ReadOnlySpan<Vector<double>> sources = MemoryMarshal.Cast<double, Vector<double>>(source)[..targets.Length];
        for (int i = 0; i < targets.Length; i++)
        {
            targets[i] += sources[i] * factor;
        }

        for (int i = targets.Length * Vector<double>.Count; i < target.Length; i++)
        {
            target[i] += source[i] * factor;
        }
    }

    /// <summary>target ×= factors.</summary>
    public static void Multiply(Span<double> target, ReadOnlySpan<double> factors)
    {
        for (int i = 0; i < target.Length; i++)
        {
            target[i] *= factors[i];
        }
    }

    /// <summary>result = values − origin.</summary>
    public static void Subtract(ReadOnlySpan<double> values, double origin, Span<double> result)
    {
        for (int i = 0; i < values.Length; i++)
        {
            result[i] = values[i] - origin;
        }
    }
}
