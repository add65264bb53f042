namespace Regen.Reductions;

/// <summary>One statistic of the stored blocks, in one of the three forms that can be resampled.</summary>
internal abstract record Reduction;

/// <summary>A ratio of sums over the blocks, or a rising function of one.</summary>
internal sealed record LinearReduction(Residuals Residuals, Readout Readout) : Reduction
{
    /// <summary>
    /// The residuals that the statistic would have if only the level of the whole distribution moved. Every value shows that,
    /// while only a few reach a high percentile.
    /// </summary>
    public Residuals? OfLevel { get; init; }
}

/// <summary>A U-statistic: a kernel's mean over pairs of observations.</summary>
/// <param name="Kernel">The kernel's sums.</param>
/// <param name="Pairs">The sums that count its pairs, if not all pairs count.</param>
/// <param name="Lengths">Each block's weight.</param>
/// <param name="ReadoutAt">Takes the kernel's mean.</param>
internal sealed record PairReduction(PairSums Kernel, PairSums? Pairs, double[] Lengths, Func<double, Readout> ReadoutAt) : Reduction;

/// <summary>The user's own statistic of unmerged blocks.</summary>
/// <param name="Evaluate">Gives the statistic and its standardisation for a list of block numbers.</param>
/// <param name="Lengths">Each block's observations.</param>
internal sealed record BlockReduction(Func<List<int>, (double Value, double? Error)> Evaluate, double[] Lengths) : Reduction;
