using System.Runtime.CompilerServices;

namespace Regen.Histograms;

/// <summary>The values that share a sign, an exponent and seven leading bits: a range of at most 1/128 of their size.</summary>
internal struct Bucket
{
    /// <summary>Weight in the current group.</summary>
    public long InGroup;

    /// <summary>Weight in the open block.</summary>
    public long InOpenBlock;

    /// <summary>The least value seen here.</summary>
    public double Lowest;

    /// <summary>The greatest value seen here.</summary>
    public double Highest;

    public int Key;

    /// <summary>Not 0 once a value here was not a whole number.</summary>
    public int HasFraction;

    public readonly double Middle => (Lowest / 2) + (Highest / 2);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int KeyOf(double value) => (int)(BitConverter.DoubleToInt64Bits(value) >> 45);
}
