using Regen.Input;
using Regen.State;

namespace Regen.Cuts;

/// <summary>
/// Notices a learned cut that a window has outlived. After a moderate shift the old cut still fires now and then: too often
/// to count as stalled, too rarely to fill the window with blocks. After a large one, a short window is soon empty.
/// </summary>
internal struct CutReview
{
    private const int EnoughBlocks = 100;
    private const int UsualStall = 2048;

    private long _left;
    private long _fired;
    private double _tooFew;
    private int _shortStall;

    /// <summary>The observations until the next review; without a window there is none.</summary>
    public readonly long Left => _tooFew > 0 ? _left : long.MaxValue;

    /// <summary>The shortest stall that can end an epoch. Once one fills the window, no block is left to wait for.</summary>
    public readonly int ShortestStall => _shortStall > 0 ? _shortStall : UsualStall;

    /// <summary>Starts to watch a cut that <paramref name="fired"/> so often in its warm-up.</summary>
    public static CutReview Of(Window? window, in Batch warmUp, int fired)
    {
        if (window is null)
        {
            return default;
        }

        double inWindow = window.Count ?? (double)window.Extent * warmUp.Length / (warmUp.Times is [long first, .., long last] ? last - first : 0);
        return new()
        {
            _left = Period(window),
            _tooFew = Math.Min(EnoughBlocks, (double)fired / warmUp.Length * Period(window) / 10),
            _shortStall = (int)Math.Clamp(inWindow, Stalls.ShortestLastingStall, UsualStall),
        };
    }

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
        state.Sync(ref _shortStall);
    }

    private static long Period(Window window) => Math.Max(2048, window.Count ?? 8192);
}
