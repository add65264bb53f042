using Regen.Input;
using Regen.State;

namespace Regen.Cuts;

/// <summary>The observations that a cut is learned from, and the places where some were lost.</summary>
internal sealed class WarmUp
{
    private readonly ObservationBuffer _observations = new();
    private readonly List<int> _gaps = [];

    public int Count => _observations.Count;

    public Batch Observations => _observations.All;

    public void Add(in Batch batch) => _observations.Add(batch);

    public void MarkGap()
    {
        if (_gaps.Count == 0 || _gaps[^1] != Count)
        {
            _gaps.Add(Count);
        }
    }

    /// <summary>All the observations, as batches that the engine can take and that hold no gap.</summary>
    public IEnumerable<(int Start, int Length, bool ThenGap)> Parts()
    {
        for (int start = 0, gap = 0, end; start < Count; start = end)
        {
            int nextGap = gap < _gaps.Count ? _gaps[gap] : int.MaxValue;
            end = Math.Min(Math.Min(start + Batch.Longest, Count), nextGap);
            gap += end == nextGap ? 1 : 0;
            yield return (start, end - start, end == nextGap);
        }
    }

    public void Sync(StateCodec state)
    {
        _observations.Sync(state);
        state.Sync(_gaps);
    }
}
