namespace Regen;

/// <summary>
/// How a pseudo-atom is learned. The defaults suit a live stream; the other values give the procedures of Bertail and
/// Clémençon, "Approximate regenerative-block bootstrap for Markov chains: some simulation studies" (2007), section 3.2.
/// </summary>
public sealed record PseudoAtomOptions
{
    /// <summary>The most values that a fit keeps.</summary>
    internal const int MostValues = 1_000_000;

    /// <summary>
    /// Fit the raw values and take one floor for the whole of S × S, as the papers do. By default the fit is on ranks and
    /// the floor varies with the next value, which gives more blocks. <see cref="Centre"/> implies it.
    /// </summary>
    public bool ConstantFloor { get; init; }

    /// <summary>The centre of the small set S, in the values' units. By default the one that gives most blocks.</summary>
    public double? Centre { get; init; }

    /// <summary>The radius of S around <see cref="Centre"/>. By default the one that gives most blocks.</summary>
    public double? Radius { get; init; }

    /// <summary>The cut is frozen after this many values, from 16 to 1,000,000. The default is 2,048.</summary>
    public int LearnFrom { get; init; } = 2048;

    /// <summary>Never freeze the cut: keep up to 1,000,000 values, and fit on all of them at each estimate.</summary>
    public bool WholePath { get; init; }

    /// <summary>
    /// When set, the first <see cref="LearnFrom"/> values and this many after them enter no block, so that the blocks
    /// do not depend on the fit. By default every value is used. To leave out a slow start, use <see cref="EstimatorOptions.Warmup"/>.
    /// </summary>
    public int? Skip { get; init; }

    /// <summary>With <see cref="WholePath"/>, average over this many random splittings, from 1 (the default) to 1,000.</summary>
    public int Splittings { get; init; } = 1;

    internal bool IsConstantFloor => ConstantFloor || Centre is not null;

    internal IEnumerable<string> Problems()
    {
        (bool Allowed, FormattableString Problem)[] checks =
        [
            (Centre is not { } centre || double.IsFinite(centre), $"the centre must be finite, not {Centre}"),
            (Radius is null or (> 0 and < double.PositiveInfinity), $"the radius must be positive, not {Radius}"),
            (Radius is null || Centre is not null, $"a radius needs a centre"),
            (LearnFrom is >= 16 and <= MostValues, $"the cut must be learned from 16 to {MostValues:N0} values, not {LearnFrom}"),
            (Skip is null or >= 0, $"the values to skip must be 0 or more, not {Skip}"),
            (Skip is null || !WholePath, $"a fit on the whole path cannot skip values"),
            (Splittings is >= 1 and <= 1000, $"the splittings must be from 1 to 1,000, not {Splittings}"),
            (Splittings <= 1 || WholePath, $"repeated splittings need a fit on the whole path"),
        ];
        foreach ((bool allowed, FormattableString problem) in checks)
        {
            if (!allowed)
            {
                yield return FormattableString.Invariant(problem);
            }
        }
    }
}
