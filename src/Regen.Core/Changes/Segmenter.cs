using Regen.Cuts;
using Regen.Input;
using Regen.State;

namespace Regen.Changes;

/// <summary>
/// The engine's second stage: divides a series into epochs, and has each cut into blocks. An epoch ends at a change of level, or
/// at a lasting stall of a learned cut. Either is found some time after it happened, so the cutter holds the latest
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

    public EpochStart Epoch => _epoch;

    public long Seen => _seen;

    public double? Latest => _latest;

    /// <summary>Asked how far the batches' times are ahead of UTC, when an epoch begins.</summary>
    public Func<long>? ClockOffset { get; set; }

    /// <summary>After a change: where nearly all of the epoch lies.</summary>
    public (double Low, double High)? Bulk => _epoch.Number > 1 ? _detector?.Bulk() : null;

    /// <summary>1 or −1 if the latest values have only risen, or only fallen; 0 also where changes are not looked for.</summary>
    public int Trend => _detector is null ? 0 : _trend.Direction;

    // The first observation that this wants never moves back, so where an epoch can begin does not depend on the batches.
    int IBacklogPolicy.Wanted => _holdsBack ? (int)Math.Min(Backlog.Most, Math.Max(_detector!.Wanted, WantedForStall)) : 0;

    /// <summary>An open block is held from when it is the longest yet, with what the backlog then surely had of it.</summary>
    private long WantedForStall => Cutter is { CanStall: true, Tally: var tally } && tally.Open > tally.Longest && tally.Blocks > 0
        ? tally.Open - Math.Max(0, tally.Longest - (Backlog.Usual - Slices.Length))
        : 0;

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
    }

    private void Divide(in Batch batch)
    {
        for (int start = 0, length; start < batch.Length; start += length)
        {
            Batch part = batch.Slice(start, (int)Math.Min(batch.Length - start, Cutter.Room));
            length = _detector?.Scan(part) ?? part.Length;
            if (Cutter.Position == Cutter.EpochStart && !part.Times.IsEmpty)
            {
                long began = part.Times[0] - (_options.Weight == Weight.Time ? (long)part.Weights[0] : 0);
                _epoch.Time = Math.Max(0, began - (ClockOffset?.Invoke() ?? 0));
            }

            Cutter.Add(length == part.Length ? part : part.Slice(0, length), this);
            _seen = Math.Max(_seen, Cutter.Position);
            if (_detector is { Found: not 0 })
            {
                Batch held = Cutter.Backlog.Observations;
                int usable = Cutter.IsLearning ? held.Length : (int)Math.Min(held.Length, _detector.Wanted);
                StartEpoch(_detector.Place(held.Slice(held.Length - usable, usable)), _detector.Found);
            }
            else if (Cutter.HasLastingStall)
            {
                StartEpoch(_holdsBack ? (int)Math.Min(Cutter.Backlog.Count, WantedForStall) : 0, direction: 0);
            }
        }
    }

    /// <param name="moved">How many of the latest observations belong to the new epoch.</param>
    /// <param name="direction">That of the change, or 0 for a stall.</param>
    private void StartEpoch(int moved, int direction)
    {
        long length = Cutter.Position - Cutter.EpochStart;
        moved = (int)Math.Min(moved, length - 1);
        bool isBrief = length - (direction == 0 ? Cutter.Tally.Open : moved) < Stalls.BriefEpoch;
        bool goesOn = direction == 0 || (_epoch.Number > 1 && direction != -_epoch.Direction);
        Cutter.Flush(moved);
        _sink.EndEpoch();

        _epoch = new() { Number = _epoch.Number + 1, FoundAt = _seen, Direction = direction, BriefEpochs = isBrief && goesOn ? _epoch.BriefEpochs + 1 : 0 };
        _detector = _detector?.Next(moved);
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
    }
}
