using Regen.State;

namespace Regen.Streaming;

/// <summary>
/// Finds the observations at which a counted refresh falls due. Asking an estimator for its blocks is slow, so
/// this names the first observation at which one could be due, and nothing is asked until then.
/// </summary>
internal struct RefreshCounter : IStateful
{
    private long _blocksAtLastCheck;

    public RefreshCounter(Refresh refresh, RegenerativeEstimator estimator)
    {
        _blocksAtLastCheck = refresh.Blocks is not null && !estimator.IsLearning ? estimator.BlocksClosed : 0;
        Check(refresh, estimator);
    }

    /// <summary>The value of <see cref="RegenerativeEstimator.Seen"/> at which to call <see cref="Check"/>.</summary>
    public long NextCheck { get; private set; }

    public void Sync(StateCodec state)
    {
        NextCheck = state.Synced(1, NextCheck);
        state.Sync(2, ref _blocksAtLastCheck);
    }

    /// <summary>Says whether a result is due now, and moves <see cref="NextCheck"/> on.</summary>
    public bool Check(Refresh refresh, RegenerativeEstimator estimator)
    {
        long seen = estimator.Seen;
        if ((refresh.Observations ?? refresh.Blocks) is not { } every)
        {
            NextCheck = long.MaxValue;
            return false;
        }

        if (refresh.Observations is not null || estimator.IsLearning)
        {
            // Each epoch counts its blocks from 0.
            _blocksAtLastCheck = 0;
            NextCheck = After(seen, every - (seen % every));
            return seen % every == 0;
        }

        long blocks = estimator.BlocksClosed;
        bool due = blocks / every > _blocksAtLastCheck / every;
        _blocksAtLastCheck = blocks;

        // An observation closes at most one block.
        NextCheck = After(seen, every - (blocks % every));
        return due;
    }

    private static long After(long seen, long more) => seen + Math.Min(more, long.MaxValue - seen);
}
