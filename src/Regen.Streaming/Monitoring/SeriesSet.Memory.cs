using System.Globalization;
using System.Numerics;

namespace Regen.Streaming;

// What keeps a run of many series within memory. The counts are of all the run's sets together.
internal sealed partial class SeriesSet
{
    /// <summary>From this many series on, they are kept packed: that takes half the memory or less, and more time for each value.</summary>
    public const int PackedFrom = 16_384;

    // An automatic warm-up holds values until it has chosen. All the series share this many, but each may hold the fewest.
    private const int WarmupValues = 1 << 22;
    private const int FewestWarmupValues = 256;

    private int _warmupShare = int.MaxValue;
    private bool _isPacked;

    public MemoryGuard Memory => field ??= new(Options.MaxMemory);

    /// <summary>Whether the latest key that was refused found the memory full, rather than the count of series.</summary>
    public bool IsShortOfMemory { get; private set; }

    /// <summary>The limit that the latest refused key met, as a message names it.</summary>
    public string LimitMet => IsShortOfMemory
        ? FormattableString.Invariant($"the limit of {Memory.Limit / 1e6:N0} MB of memory")
        : FormattableString.Invariant($"the limit of {Options.MaxSeries:N0} series");

    /// <summary>The option that sets that limit.</summary>
    public string LimitOption => IsShortOfMemory ? "MonitorOptions.MaxMemory" : "MonitorOptions.MaxSeries";

    // The sides of a comparison are looked into for every value, as are series that publish by their blocks.
    private bool MayPack => Groups is null && Options.Refresh.Blocks is null;

    private bool HasRoom()
    {
        if (Count < Options.MaxSeries && (Health.Series.Value < Memory.FewestSeries || !Memory.IsFull))
        {
            return true;
        }

        IsShortOfMemory = Count < Options.MaxSeries;
        CountRefused(1);
        return false;
    }

    /// <summary>Has a new series take no more room than the others may. When their count makes that less, it applies to all.</summary>
    private void FitIn(Series? added)
    {
        long count = Math.Max(1, Health.Series.Value);
        int share = Options.Estimator.Warmup == Warmup.Auto
            ? (int)Math.Max(FewestWarmupValues, WarmupValues / BitOperations.RoundUpToPowerOf2((ulong)count))
            : int.MaxValue;
        bool isPacked = _isPacked || (count >= PackedFrom && MayPack), isTighter = share < _warmupShare || isPacked != _isPacked;
        (_warmupShare, _isPacked) = (share, isPacked);
        foreach (Series series in isTighter ? All : added is null ? [] : [added])
        {
            series.SaveBeforeChange();
            if (isPacked)
            {
                series.Estimator.Pack();
            }

            if (share < int.MaxValue)
            {
                series.Estimator.LimitWarmup(share);
            }
        }
    }

    /// <summary>If the series have outgrown the memory: the newest tenth of them, which are to expire so that the rest can go on.</summary>
    private HashSet<Series> ChooseEvicted()
    {
        long most = Math.Min((Count + 9) / 10, Health.Series.Value - Memory.FewestSeries);
        if (most <= 0 || !Memory.IsOverrun)
        {
            return [];
        }

        Memory.Forget();
        Log.WarnSometimes("memory", () => string.Create(
            CultureInfo.InvariantCulture,
            $"The series have outgrown the limit of {Memory.Limit / 1e6:N0} MB of memory. The newest {most:N0} expire, "
            + $"and the rest go on."));
        return [.. All.TakeLast((int)most)];
    }
}
