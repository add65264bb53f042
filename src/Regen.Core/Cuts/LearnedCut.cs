namespace Regen.Cuts;

/// <summary>The cut that some values suggest: an atom, a pseudo-atom, or none when they are too few.</summary>
internal readonly record struct LearnedCut(double? Atom, PseudoAtomFit? Fit)
{
    private const int FewestValues = 10;

    public static LearnedCut From(ReadOnlySpan<double> path, Cut cut, PseudoAtomOptions options)
    {
        if (path.Length < FewestValues)
        {
            return default;
        }

        SortedPath? sorted = cut.TriesAtom ? new(path) : null;
        return sorted?.Commonest() is (double value, int count) && count >= FewestValues && count * 20L >= path.Length
            ? new(value, null)
            : new(null, PseudoAtomFit.Of(path, sorted, options));
    }

    /// <summary>Without a cut, a marker that never fires.</summary>
    public Marker NewMarker(ulong coins) => Fit is null
        ? new AtomMarker(Atom ?? double.NaN, Atom ?? double.NaN)
        : new PseudoAtomMarker(Fit, coins);
}
