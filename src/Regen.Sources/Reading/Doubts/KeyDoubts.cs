namespace Regen.Connectors;

/// <summary>
/// Points out keys that may not be what was meant: in an unknown code page, or nearly the same as another of the first 1,000.
/// </summary>
internal sealed class KeyDoubts(Notices notices)
{
    private const int MostKeys = 1000;

    private readonly Dictionary<string, string> _byLikeness = [];

    public void Check(bool isUtf8, string key)
    {
        if (!isUtf8)
        {
            notices.Once("encoding", "The input is not UTF-8, so its keys are read as Windows-1252. If they look wrong, "
                + "name the encoding with ReadOptions.Encoding.");
        }

        if (_byLikeness.Count < MostKeys && CellText.Narrow(key).TrimEnd('.').ToLowerInvariant() is var likeness
            && !_byLikeness.TryAdd(likeness, key) && _byLikeness[likeness] != key)
        {
            notices.Once(
                "keys",
                $"The keys {Excerpt.Of(_byLikeness[likeness])} and {Excerpt.Of(key)} are nearly the same, but are kept as two series.");
        }
    }
}
