namespace Regen.Cuts;

/// <summary>What results need to know of the cut.</summary>
/// <param name="Description">As results show it.</param>
/// <param name="IsLearned">Whether it was fitted to the very values that it cuts.</param>
/// <param name="IsPseudoAtom">Whether it is a fitted splitting.</param>
internal readonly record struct CutInUse(string Description, bool IsLearned, bool IsPseudoAtom)
{
    public static CutInUse Of(Cut cut, Marker? marker) => new(
        (cut.Learning, marker) switch
        {
            (null, _) => cut.ToString(),
            (_, PseudoAtomMarker pseudo) => pseudo.Description,
            (_, AtomMarker atom) when !double.IsNaN(atom.Lowest) => atom.Description,
            _ => "none yet",
        },
        cut.Learning is { Skip: null },
        marker is PseudoAtomMarker);
}
