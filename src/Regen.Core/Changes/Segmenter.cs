using Regen.Cuts;
using Regen.Input;
using Regen.State;

namespace Regen.Changes;

/// <summary>
/// The engine's second stage: divides a series into epochs, and has each cut into blocks. An epoch ends at any
/// <see cref="Change"/>. That is found some time after it happened, so the cutter holds the latest
/// observations back, and those after the change are added again to the new epoch.
/// </summary>
internal sealed class Segmenter : IObservationSink, IBacklogPolicy, IStateful
{
    private readonly EstimatorOptions _options;
    private readonly IEpochSink _sink;
    private readonly bool _holdsBack;
    private readonly bool _hasLimit;
    private ChangeDetector? _detector;
    private EpochStart _epoch = new();
    private long _seen;
    private double? _latest;
    private Trend _trend;

    /// <param name="options">The series' options.</param>
    /// <param name="seed">The series' seed.</param>
    /// <param name="sink">The next stage.</param>
    /// <param name="isPrompt">Whether blocks must be passed on as they close. An epoch then begins where its change is found.</param>
    public Segmenter(EstimatorOptions options, ulong seed, IEpochSink sink, bool isPrompt = false)
    {
        (_options, _sink, _hasLimit) = (options, sink, options.HasLimit);
        Cutter = new(options, seed, sink);
        _detector = options.FindsChanges ? new(options.IsRatio) : null;
        _holdsBack = _detector is not null && !isPrompt;
    }

    public Cutter Cutter { get; }

    /// <summary>The series by hours and days; null until an observation has a time.</summary>
    public Calendar? Calendar { get; private set; }

    public EpochStart Epoch => _epoch;

    public long Seen => _seen;

    public double? Latest => _latest;

    /// <summary>Asked how far the batches' times are ahead of UTC, when an epoch begins.</summary>
    public Func<long>? ClockOffset { get; set; }

    /// <summary>After a change: where nearly all of the epoch lies.</summary>
    public (double Low, double High)? Bulk => _epoch.Number > 1 ? _detector?.Bulk() : null;

    /// <summary>1 or −1 if the latest values have only risen, or only fallen; 0 also where changes are not looked for.</summary>
    public int Trend => _detector is null ? 0 : _trend.Direction;

    // Within an hour, the first observation that this wants never moves back. So where an epoch begins does not depend on the batches.
    int IBacklogPolicy.Wanted =>
        _holdsBack ? (int)Math.Min(Backlog.Most, Math.Max(_detector!.Wanted, Math.Max(WantedForStall, WantedForShift))) : 0;

    /// <summary>
    /// The observations to hold back in case the open block becomes a stall. That begins once it is the longest block yet.
    /// </summary>
    private long WantedForStall => Cutter is { CanStall: true, Tally: var tally } && tally.Open > tally.Longest && tally.Blocks > 0
        ? tally.Open - Math.Max(0, tally.Longest - (Backlog.Usual - Slices.Length))
        : 0;

    /// <summary>Likewise for the hours that speak for a shift from the usual day.</summary>
    private long WantedForShift => Calendar?.SuspectedFrom is { } from ? Backlog.Usual - (2 * Slices.Length) + Cutter.Position - from : 0;

    public void Add(in Batch batch)
    {
        if (_hasLimit && _sink.Room < Cutter.Backlog.Count + batch.Length)
        {
            // A limit must be met in the call that passes it, so nothing is held back that need not be.
            if (!Cutter.IsLearning)
            {
                Cutter.Flush();
            }

            _sink.MakeRoom(Cutter.Backlog.Count + batch.Length);
        }

        Divide(batch);
        _trend.Add(batch.Values, _latest);
        _latest = batch.Values[^1];
    }

    public void DiscardOpenBlock() => Cutter.DiscardOpenBlock();

    public void Sync(StateCodec state)
    {
        state.Sync(1, Cutter);
        _seen = Cutter.Position;
        state.Sync(2, ref _epoch.Number);
        state.Sync(3, ref _epoch);
        state.Sync(4, ref _latest);
        state.Sync(5, ref _trend);

        // Changes may have been switched on or off since. A new detector then starts, or the saved one is passed over.
        state.Sync(6, _detector);
        if (state.Has(7, Calendar is not null))
        {
            state.Sync(7, Calendar ??= new(0, _options.IsRatio));
            Cutter.IgnoresStalls = Calendar.IsCyclic;
        }
    }

    private void Divide(in Batch batch)
    {
        for (int start = 0; start < batch.Length;)
        {
            // Observations that are added again after a change have been in the calendar already.
            bool isNew = Cutter.Position == _seen;
            long time = isNew && !batch.Times.IsEmpty ? batch.Times[start] : 0;
            if (time != 0)
            {
                AdvanceCalendar(time);
            }

            Batch part = batch.Slice(start, (int)Math.Min(batch.Length - start, Cutter.Room));
            part = time != 0 ? part.Slice(0, Calendar!.CountInHour(part.Times)) : Untimed(part, isNew);
            part = part.Slice(0, _detector?.Scan(part, Calendar?.Expected ?? default) ?? part.Length);
            if (time != 0)
            {
                Calendar!.Add(part, _seen);
            }

            Cut(part);
            start += part.Length;
        }
    }

    /// <summary>The first of some observations that are not for the calendar, up to one that is.</summary>
    private static Batch Untimed(Batch part, bool isNew) =>
        isNew && part.Times.IndexOfAnyExcept(0) is > 0 and int timed ? part.Slice(0, timed) : part;

    /// <summary>Closes the hours before a time, and acts on what they show.</summary>
    private void AdvanceCalendar(long time)
    {
        Calendar ??= new(time, _options.IsRatio);
        if (Calendar.Advance(time, _seen) is not { } news)
        {
            return;
        }

        Cutter.IgnoresStalls = Calendar.IsCyclic;
        if (news.Shift is { } shift && _detector is not null)
        {
            StartEpoch(_holdsBack ? Calendar.Place(Cutter.Backlog.Observations.Values, _seen) : 0, shift);
        }
        else if (news.ExplainsEarlierChanges && _epoch.Number > 1 && _holdsBack)
        {
            _epoch = new() { Time = _sink.MergeEpochs(), Merged = Cutter.EpochStart };
            Calendar.MergeEpochs();
        }

        // A stall that was put down to the cycle counts again if the cycle has gone.
        EndAtLastingStall();
    }

    /// <summary>Gives the cutter observations that the detector has seen, and ends the epoch if either of them says so.</summary>
    private void Cut(in Batch part)
    {
        if (Cutter.Position == Cutter.EpochStart && !part.Times.IsEmpty)
        {
            long began = part.Times[0] - (_options.Weight == Weight.Time ? (long)part.Weights[0] : 0);
            _epoch.Time = Math.Max(0, began - (ClockOffset?.Invoke() ?? 0));
        }

        Cutter.Add(part, this);
        _seen = Math.Max(_seen, Cutter.Position);
        if (_detector?.Found is { } change)
        {
            Batch held = Cutter.Backlog.Observations;
            int usable = Cutter.IsLearning ? held.Length : (int)Math.Min(held.Length, _detector.Wanted);
            StartEpoch(_detector.Place(change, held.Slice(held.Length - usable, usable)), change);
        }
        else
        {
            EndAtLastingStall();
        }
    }

    private void EndAtLastingStall()
    {
        if (Cutter.HasLastingStall)
        {
            StartEpoch(_holdsBack ? (int)Math.Min(Cutter.Backlog.Count, WantedForStall) : 0, new(ChangeKind.Stall, 0));
        }
    }

    /// <param name="moved">How many of the latest observations belong to the new epoch.</param>
    /// <param name="change">What was found.</param>
    private void StartEpoch(int moved, Change change)
    {
        long length = Cutter.Position - Cutter.EpochStart;
        moved = (int)Math.Min(moved, length - 1);

        // A trend shows as brief epochs that each stall, or each move on in the same direction.
        bool isStall = change.Kind == ChangeKind.Stall;
        bool isBrief = length - (isStall ? Cutter.Tally.Open : moved) < Stalls.BriefEpoch;
        bool goesOn = isStall || (_epoch.Number > 1 && change.Direction != 0 && change.Direction != -_epoch.Direction);
        Cutter.Flush(moved);
        _sink.EndEpoch();

        _epoch = new()
        {
            Number = _epoch.Number + 1,
            FoundAt = _seen,
            Direction = change.Direction,
            BriefEpochs = isBrief && goesOn ? _epoch.BriefEpochs + 1 : 0,
        };
        _detector = _detector?.Next(change, moved);
        Calendar?.StartEpoch(change);
        Backlog again = Cutter.StartEpoch();
        for (int start = 0; start < again.Count;)
        {
            Batch part = again.PartAt(start, again.Count, out bool thenGap);
            Divide(part);
            start += part.Length;
            if (thenGap)
            {
                Cutter.DiscardOpenBlock();
            }
        }

        Calendar?.Expect();
    }
}
