using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Regen.State;

namespace Regen.Changes;

/// <summary>
/// Finds a gauge that has stopped being updated: a series that used to vary repeats one value. If that value is a usual one, no test
/// of the level can see it. In the frozen epoch that follows, this finds the first slice that moves again.
/// </summary>
internal struct FreezeTest : IStateful
{
    // A freeze lasts for at least this many slices, and this many times the longest run of equal slices before it.
    private const int Shortest = 16;
    private const int RecordFactor = 10;

    // The series must have moved this often, and in most of its slices.
    private const int FewestMoves = 6;

    private bool _isFrozen;
    private double _previous;
    private double _lowest;
    private long _slices;

    // Slices that were equal to the one before: in all, in the present run, and in the longest run that has ended.
    private long _repeats;
    private long _run;
    private long _longestRun;

    public FreezeTest() => _lowest = double.PositiveInfinity;

    /// <summary>The test for an epoch that began with a freeze.</summary>
    public static FreezeTest Frozen => new() { _isFrozen = true };

    /// <summary>Whether the latest slice has shown a freeze, or the end of one.</summary>
    public bool HasFound { readonly get; private set; }

    /// <summary>Whether the epoch began with a freeze.</summary>
    public readonly bool IsFrozen => _isFrozen;

    /// <summary>How many of the latest slices may turn out to belong to a freeze.</summary>
    public readonly long Suspects => !_isFrozen && CouldBeFrozen ? _run : 0;

    // A series that rests at its lowest value is idle, not frozen.
    private readonly bool CouldBeFrozen => _previous > _lowest && _slices - _repeats > Math.Max(FewestMoves, _repeats - _run);

    /// <summary>Takes slices until one shows a freeze or its end, and returns how many it took.</summary>
    [MethodImpl(Kernel.Hot)]
    public int Scan(ReadOnlySpan<double> means)
    {
        int taken = 0;
        while (taken < means.Length && !HasFound)
        {
            taken += _isFrozen ? 0 : _run == 0 ? SkipMoving(means[taken..]) : SkipResting(means[taken..]);
            if (taken < means.Length)
            {
                Add(means[taken++]);
            }
        }

        return taken;
    }

    /// <summary>How many of the latest values are after the freeze, or after its end.</summary>
    public readonly int Place(ReadOnlySpan<double> latest)
    {
        if (!_isFrozen)
        {
            return latest.Length - 1 - latest.LastIndexOfAnyExcept(latest[^1]);
        }

        ReadOnlySpan<double> last = latest[Math.Max(0, latest.Length - Slices.Length - 1)..];
        return last.Length - Math.Max(1, last.IndexOfAnyExcept(last[0]));
    }

    public void Sync(StateCodec state)
    {
        state.Sync(1, ref _isFrozen);
        state.Sync(2, ref _previous);
        state.Sync(3, ref _slices);
        state.Sync(4, ref _repeats);
        state.Sync(5, ref _run);
        state.Sync(6, ref _longestRun);
        state.Sync(7, ref _lowest);
    }

    /// <summary>The fast way to take slices that each differ from the one before, and are not the lowest yet. Returns how many.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int SkipMoving(ReadOnlySpan<double> means)
    {
        (int count, double previous, double lowest) = (0, _previous, _lowest);
        while (count < means.Length && means[count] != previous && means[count] >= lowest)
        {
            // After a slice that passes, go four at a time for as long as all four pass.
            for (count++; count + Vector256<double>.Count <= means.Length; count += Vector256<double>.Count)
            {
                Vector256<double> four = Vector256.Create(means[count..]), before = Vector256.Create(means[(count - 1)..]);
                if (Vector256.EqualsAny(four, before) || Vector256.LessThanAny(four, Vector256.Create(lowest)))
                {
                    break;
                }
            }

            previous = means[count - 1];
        }

        (_previous, _slices) = (previous, _slices + count);
        return count;
    }

    /// <summary>The fast way to take the rest of a run that cannot be a freeze, such as one of zeros. Returns how many slices.</summary>
    private int SkipResting(ReadOnlySpan<double> means)
    {
        int count = 0, most = CouldBeFrozen ? 0 : means.Length;
        while (count < most && means[count] == _previous)
        {
            count++;
        }

        (_slices, _repeats, _run) = (_slices + count, _repeats + count, _run + count);
        return count;
    }

    private void Add(double mean)
    {
        bool repeats = _slices++ > 0 && mean == _previous;
        _lowest = Math.Min(_lowest, mean);
        _longestRun = repeats ? _longestRun : Math.Max(_longestRun, _run);
        (_previous, _repeats, _run) = repeats ? (mean, _repeats + 1, _run + 1) : (mean, _repeats, 0);
        HasFound = _isFrozen ? _slices > 1 && !repeats : _run >= Math.Max(Shortest, RecordFactor * _longestRun) && CouldBeFrozen;
    }
}
