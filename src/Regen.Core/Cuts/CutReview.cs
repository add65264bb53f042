using Regen.State;

namespace Regen.Cuts;

/// <summary>
/// Notices a learned cut that a window has outlived. After a moderate shift the old cut still fires now and then: too often
/// to count as stalled, too rarely to fill the window with blocks.
/// </summary>
internal struct CutReview
{
    private const int EnoughBlocks = 100;

    private long _left;
    private long _fired;
    private double _tooFew;

    /// <summary>The observations until the next review; without a window there is none.</summary>
    public readonly long Left => _tooFew > 0 ? _left : long.MaxValue;

    /// <summary>Starts to watch a cut that fired at this <paramref name="rate"/> in its warm-up.</summary>
    public static CutReview Of(Window? window, double rate) =>
        window is null ? default : new() { _left = Period(window), _tooFew = Math.Min(EnoughBlocks, rate * Period(window) / 10) };

    /// <summary>Counts regenerations, and says whether a period has just ended with too few.</summary>
    public bool Fails(Window? window, int observations, int fired)
    {
        (_left, _fired) = (_left - observations, _fired + fired);
        if (window is null || Left > 0)
        {
            return false;
        }

        bool fails = _fired < _tooFew;
        (_left, _fired) = (Period(window), 0);
        return fails;
    }

    public void Sync(StateCodec state)
    {
        state.Sync(ref _left);
        state.Sync(ref _fired);
        state.Sync(ref _tooFew);
    }

    private static long Period(Window window) => Math.Max(2048, window.Count ?? 8192);
}
