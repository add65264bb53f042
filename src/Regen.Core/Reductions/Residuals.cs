namespace Regen.Reductions;

/// <summary>
/// What every built-in statistic reduces to: a residual z and a length l for each stored block, with the estimate's error
/// about Σz / Σl and its standard error √Σz² / Σl.
/// </summary>
internal sealed class Residuals
{
    public Residuals(double[] values, double[] lengths, double[]? observations = null)
    {
        (Values, Lengths, Observations) = (values, lengths, observations);
        double largest = 0;
        foreach (double value in values)
        {
            largest = Math.Max(largest, Math.Abs(value));
        }

        Unit = largest > 0 ? Math.ScaleB(1, Math.Max(Math.ILogB(largest), -1000)) : 1;
        Scaled = new double[values.Length];
        Vectors.AddScaled(Scaled, values, 1 / Unit);
        SumOfSquares = Vectors.Dot(Scaled, Scaled);
    }

    public double[] Values { get; }

    public double[] Lengths { get; }

    /// <summary>Set when <see cref="Lengths"/> count cycles: each block's length in observations.</summary>
    public double[]? Observations { get; }

    /// <summary>A power of two near the largest residual.</summary>
    public double Unit { get; }

    /// <summary>The residuals in that unit, whose fourth powers neither overflow nor vanish.</summary>
    public double[] Scaled { get; }

    /// <summary>Of the scaled residuals.</summary>
    public double SumOfSquares { get; }

    public int Count => Values.Length;

    public double StandardError => Math.Sqrt(SumOfSquares) / Lengths.Sum() * Unit;

    /// <summary>The residuals s − m·l of the ratio m = Σs / Σl; null if that is not a number.</summary>
    public static Residuals? OfRatio(double[] sums, double[] lengths, out double ratio)
    {
        ratio = sums.Sum() / lengths.Sum();
        var residuals = new double[sums.Length];
        bool onlyRounding = true;
        for (int block = 0; block < sums.Length; block++)
        {
            residuals[block] = sums[block] - (ratio * lengths[block]);
            onlyRounding &= Math.Abs(residuals[block]) <= 1e-11 * Math.Abs(sums[block]);
        }

        return Array.TrueForAll(residuals, double.IsFinite) ? new(onlyRounding ? new double[sums.Length] : residuals, lengths) : null;
    }

    public Residuals CountingCycles(double[] observations) => new(Values, Lengths, observations);

    public LinearReduction ReadBy(Readout readout) => new(this, readout);
}
