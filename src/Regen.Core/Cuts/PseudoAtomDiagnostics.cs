namespace Regen;

/// <summary>
/// The fit behind a pseudo-atom, on a grid of 48 × 48 cells. Densities are per unit of the fitting scale: normal scores
/// of the ranks, or with a constant floor the values' own units.
/// </summary>
public sealed class PseudoAtomDiagnostics
{
    internal PseudoAtomDiagnostics()
    {
    }

    /// <summary>The lower end of the small set, in the values' units.</summary>
    public double Lower { get; internal init; }

    /// <summary>The upper end of the small set.</summary>
    public double Upper { get; internal init; }

    /// <summary>The middle of the small set.</summary>
    public double Centre => (Lower / 2) + (Upper / 2);

    /// <summary>Half its width.</summary>
    public double Radius => (Upper / 2) - (Lower / 2);

    /// <summary>The number of regenerations to expect in the values that were fitted.</summary>
    public double ExpectedBlocks { get; internal init; }

    /// <summary>The 49 edges of the cells, in the values' units. Tied values can make some equal.</summary>
    public IReadOnlyList<double> Edges { get; internal init; } = [];

    /// <summary>For each cell of the next value, the floor under its density from anywhere in the small set.</summary>
    public IReadOnlyList<double> Floor { get; internal init; } = [];

    /// <summary>The Nadaraya-Watson transition density, indexed by the cell of a value and then that of the next.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Density { get; internal init; } = [];

    /// <summary>
    /// The expected blocks of narrower and wider sets around the same cell, narrowest first. They stop growing at the ends of the
    /// grid.
    /// </summary>
    public IReadOnlyList<(double Radius, double Blocks)> BlocksByRadius { get; internal init; } = [];
}
