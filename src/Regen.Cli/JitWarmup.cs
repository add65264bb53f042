namespace Regen.Cli;

/// <summary>
/// Has the estimator's code compiled on another core while this one reads the arguments and the first rows.
/// On a short input, compiling takes longer than all the work.
/// </summary>
internal static class JitWarmup
{
    /// <summary>Enough to learn a cut and resample its blocks.</summary>
    private const int Values = 400;

    public static void Start(string[] arguments)
    {
        if (arguments is ["analyze" or "compare", ..] && Environment.ProcessorCount > 1)
        {
            new Thread(Run) { IsBackground = true, Name = "Regen JIT warm-up" }.Start();
        }
    }

    private static void Run()
    {
        var random = new Random(1);

        // Values that are often 0 are cut at an atom, and others at a pseudo-atom.
        foreach (var least in (ReadOnlySpan<double>)[0, -1])
        {
            var values = new double[Values];
            for (var i = 0; i < values.Length; i++)
            {
                values[i] = Math.Max(least, random.NextDouble() - 0.5);
            }

            var estimator = new RegenerativeEstimator();
            estimator.Add(values);
            _ = estimator.EstimateAll();
        }
    }
}
