using Regen.Input;
using Regen.State;
using Regen.Warmups;

namespace Regen.Signals;

/// <summary>
/// An amount in a second: rows for the rate, and the steps of the value for the growth. Time is cut into slices that each end at a
/// timestamp, and the engine estimates the sum of their amounts over the sum of their lengths.
/// </summary>
/// <remarks>
/// The rows first pass an intake of their own, which holds late timestamps at the latest one and doubts those that leap ahead.
/// The rows of the first timestamp only start the clock, since nobody knows over how long they came.
/// </remarks>
internal abstract class FlowSignal : Signal, IObservationSink
{
    // Rows that share a timestamp, or nearly, would otherwise give slices whose own rates are wild.
    private const long ShortestSlice = TimeSpan.TicksPerSecond / 10;

    // Neighbouring slices often cancel, as a late row shortens the next gap. Few, long blocks keep that from widening the interval.
    private const int MostBlocks = 64;

    private static readonly Statistic[] Ratio = [Statistic.Ratio];

    private readonly Intake _intake;
    private readonly WarmupGate? _gate;
    private readonly Engine _engine;
    private readonly long _shortestSlice;
    private readonly bool _cutsEverySlice;
    private readonly RowCounts _rowCounts = new();
    private long _rows;

    // On the intake's clock. The open slice holds the rows after its start, up to and including the latest time.
    private long? _start;
    private long _latest;

    /// <param name="options">Those of the values.</param>
    /// <param name="series">Its name, which seeds the resampling.</param>
    /// <param name="cutsEverySlice">Whether each slice ends a block, so that blocks are merged into stretches of equal length.</param>
    protected FlowSignal(EstimatorOptions options, string series, bool cutsEverySlice)
    {
        (Options, Series, _cutsEverySlice) = (options, series, cutsEverySlice);
        EstimatorOptions rows = Derived(options, Statistic.Mean);
        _gate = WarmupGate.For(rows, this);
        _intake = new(rows, _gate ?? (IObservationSink)this);

        // A window by count can then count slices in place of rows.
        _shortestSlice = options.Window is { IsTimed: false } ? 1 : ShortestSlice;
        int blocks = options.Window is null ? Math.Min(options.MaxBlocks, MostBlocks) : options.MaxBlocks;
        Cut cut = cutsEverySlice ? Cut.At(0) : Cut.Auto;
        _engine = new(Derived(options, Statistic.Ratio) with { Cut = cut, Warmup = null, MaxBlocks = blocks }, series);
    }

    long IObservationSink.Seen => _rows;

    protected EstimatorOptions Options { get; }

    protected string Series { get; }

    public sealed override void Add(in Observation observation) =>
        _intake.Add(new Observation(observation.Time is null ? double.NaN : NumberOf(observation)) { Time = observation.Time });

    public sealed override void DiscardOpenBlock() => _intake.DiscardOpenBlock();

    public sealed override IntervalEstimate Estimate(Statistic statistic, Scope scope) => Ended().Describe(statistic, scope);

    public sealed override void Pack() => _engine.Pack();

    public sealed override BootstrapDistribution? Distribution() => Ended()._engine.Settled().Ledger.Resample(Ratio).Distribution(0);

    public override void Sync(StateCodec state)
    {
        _intake.Flush();
        _engine.Sync(state);
        state.Sync(5, _intake);
        state.Sync(6, _gate);
        state.Sync(7, ref _rows);
        state.Sync(8, ref _start);
        state.Sync(9, ref _latest);
        state.Sync(10, _rowCounts);
    }

    void IObservationSink.Add(in Batch batch)
    {
        for (int i = 0; i < batch.Length; i++)
        {
            long time = batch.Times.IsEmpty ? _latest : batch.Times[i];
            if (time > _latest && _latest - _start >= _shortestSlice)
            {
                CloseSlice();
            }

            _start ??= time;
            (_latest, _rows) = (time, _rows + 1);
            Take(batch.Values[i], isInSlice: time > _start);
        }
    }

    void IObservationSink.DiscardOpenBlock()
    {
        CloseSlice();
        _start = null;
        _engine.Intake.DiscardOpenBlock();
    }

    /// <summary>The number that an observation gives this signal; NaN to skip it.</summary>
    protected abstract double NumberOf(in Observation observation);

    /// <summary>Takes a row's number. The rows of the first timestamp, and of the first after a gap, are in no slice.</summary>
    protected abstract void Take(double number, bool isInSlice);

    /// <summary>Ends the open slice, and returns its amount.</summary>
    protected abstract double EndSlice(double seconds, DateTimeOffset end);

    /// <summary>A signal of the same kind that has had no observation.</summary>
    protected abstract FlowSignal Blank();

    /// <summary>The result as it stands, with its counts in rows.</summary>
    protected virtual IntervalEstimate Describe(Statistic statistic, Scope scope)
    {
        IntervalEstimate slices = _engine.Estimate(Ratio, scope)[0];
        long warmup = _gate?.LeftOut ?? 0;
        long RowsIn(long firstSlices) => _rowCounts.After(firstSlices, _rows);
        IntervalEstimate InRows(IntervalEstimate result) => result with
        {
            Observations = _rows - RowsIn(slices.Seen - result.Observations),
            OverallCount = _rows - RowsIn(slices.Seen - result.OverallCount),
            Seen = _intake.Seen,
            Warmup = warmup,
            Skipped = _intake.Counts.Skipped,
            LateTimestamps = _intake.Counts.LateTimestamps,
            FutureTimestamps = _intake.Counts.FutureTimestamps,
            Time = _intake.Counts.LatestTime is { } ticks ? new(ticks, TimeSpan.Zero) : null,
            Latest = null,
            Epochs = [.. result.Epochs.Select(epoch => epoch with
            {
                From = warmup + RowsIn(epoch.From - 1) + 1,
                FoundAt = epoch.FoundAt is { } found ? warmup + RowsIn(found) : null,
                Observations = RowsIn(epoch.From - 1 + epoch.Observations) - RowsIn(epoch.From - 1),
            })],
            Present = result.Present is { } present ? InRows(present) : null,
        };

        return UnseenRows.CountSkipped(InRows(slices.As(statistic)), _intake.Missing, Options.MaxMissing);
    }

    /// <summary>A copy in which the input has ended, so that the open slice counts too.</summary>
    private FlowSignal Ended()
    {
        FlowSignal copy = Blank();
        StateCodec.Copy(Sync, copy.Sync);
        copy._intake.EndDoubt();
        copy._intake.Flush();
        copy.CloseSlice();
        return copy;
    }

    private void CloseSlice()
    {
        if (_start is not { } start || _latest == start)
        {
            return;
        }

        double seconds = (double)(_latest - start) / TimeSpan.TicksPerSecond;
        var end = new DateTimeOffset(Math.Clamp(_latest - _intake.Counts.ClockOffset, 0, DateTime.MaxValue.Ticks), TimeSpan.Zero);
        double amount = EndSlice(seconds, end);
        double state = _cutsEverySlice ? 0 : amount / seconds;
        _engine.Intake.Add(new Observation(amount) { Denominator = seconds, State = state, Time = end });
        _rowCounts.Add(_rows);
        _start = _latest;
    }
}
