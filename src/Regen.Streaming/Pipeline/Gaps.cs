namespace Regen.Streaming;

/// <summary>
/// The keys that lost observations while the pipeline was full. Past <paramref name="maxKeys"/> of them, all are taken to have.
/// </summary>
internal sealed class Gaps(int maxKeys)
{
    private HashSet<string>? _keys = new(StringComparer.Ordinal);

    public void Add(string key)
    {
        if (_keys is not null && _keys.Add(key) && _keys.Count > maxKeys)
        {
            _keys = null;
        }
    }

    /// <summary>A block with a hole in it is no longer a whole cycle, so each series' open block is discarded.</summary>
    public void Apply(PipelineSets sets)
    {
        if (_keys is null)
        {
            foreach (SeriesSet set in sets.All)
            {
                set.DiscardOpenBlocks();
            }

            return;
        }

        foreach (string key in _keys)
        {
            sets.Of(key).Find(key)?.DiscardOpenBlock();
        }
    }
}
