using System.Diagnostics;

namespace Regen.Streaming;

/// <summary>Says when memory has reached <see cref="MonitorOptions.MaxMemory"/>. Call it with the driver's gate held.</summary>
/// <param name="limit">In bytes, for the whole process; null for most of what the runtime may take.</param>
internal sealed class MemoryGuard(long? limit)
{
    private const double UsualShare = 0.7;

    // The series that are held go on growing for a while. Past this multiple of the limit, some must go.
    private const double Overrun = 1.15;

    // By default, an application that fills the memory by itself must still get its usual series.
    private const int UsualFewestSeries = 1_000;

    // Only a full collection tells live objects from garbage. While memory is full, they take under a twentieth of the time.
    private const int RestFactor = 20;
    private static readonly TimeSpan LongRest = TimeSpan.FromSeconds(5);

    private long _limit;
    private long _outsideHeap;
    private long _live;
    private long _collectedAt;
    private TimeSpan _rest;

    /// <summary>Replaces the measurement of the memory in use, for tests.</summary>
    public Func<long>? Measure { get; set; }

    /// <summary>The limit in bytes.</summary>
    public long Limit => _limit = _limit > 0 ? _limit : limit ?? (long)(UsualShare * GC.GetGCMemoryInfo().TotalAvailableMemoryBytes);

    /// <summary>So many series are held, whatever memory is left.</summary>
    public int FewestSeries => limit is null ? UsualFewestSeries : 1;

    public bool IsFull => Exceeds(Limit);

    public bool IsOverrun => Exceeds((long)Math.Min(Overrun * Limit, long.MaxValue));

    /// <summary>Says that series are going, so that the last measurement no longer holds.</summary>
    public void Forget() => _live = 0;

    private bool Exceeds(long bytes)
    {
        if (Measure is not null)
        {
            return Measure() > bytes;
        }

        if (limit is not null && _outsideHeap == 0)
        {
            MeasureOutsideHeap();
        }

        long heap = GC.GetTotalMemory(forceFullCollection: false);
        if (_outsideHeap + heap <= bytes)
        {
            return false;
        }

        // If memory was full, a later look can only find some room, and need not hurry. If it was not, it may have filled.
        bool wasFull = _outsideHeap + _live > bytes;
        if (wasFull ? Stopwatch.GetElapsedTime(_collectedAt) > _rest : heap - _live > bytes / 16)
        {
            Collect();
        }

        return _outsideHeap + _live > bytes;
    }

    private void Collect()
    {
        long started = Stopwatch.GetTimestamp();
        GC.Collect();
        _live = GC.GetTotalMemory(forceFullCollection: false);
        _collectedAt = Stopwatch.GetTimestamp();
        _rest = LongRest + (RestFactor * Stopwatch.GetElapsedTime(started, _collectedAt));
        if (limit is not null)
        {
            MeasureOutsideHeap();
        }
    }

    private void MeasureOutsideHeap() => _outsideHeap = Math.Max(1, Environment.WorkingSet - GC.GetGCMemoryInfo().TotalCommittedBytes);
}
