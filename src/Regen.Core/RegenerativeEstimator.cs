using System.Diagnostics.CodeAnalysis;
using Regen.Input;
using Regen.Migration;
using Regen.State;
using Regen.Warmups;

namespace Regen;

/// <summary>
/// Confidence intervals for one series, online and in bounded memory: it cuts the series into independent blocks where it
/// regenerates, and resamples them. Results depend only on the options, the series' name and the observations; not on how
/// they were chunked, how often results were asked for, or a save and restore. Not thread-safe.
/// </summary>
public sealed class RegenerativeEstimator
{
    private Intake _intake;
    private WarmupGate? _gate;
    private EpochLedger _ledger;

    // When blocks are replayed: what the stage that cut them had left out.
    private long _replayedWarmup;

    /// <summary>Starts a series.</summary>
    /// <param name="options">By default, a calibrated 95% interval for the mean, with a learned cut.</param>
    /// <param name="series">The series' name in results. It also seeds the resampling.</param>
    /// <exception cref="ArgumentException">An option is out of range.</exception>
    public RegenerativeEstimator(EstimatorOptions? options = null, string series = "")
    {
        ArgumentNullException.ThrowIfNull(series);
        (Options, Series) = (options ?? new(), series);
        Options.Validate();
        Start();
    }

    /// <summary>The options in use.</summary>
    public EstimatorOptions Options { get; private set; }

    /// <summary>The series' name.</summary>
    public string Series { get; }

    /// <summary>The usable observations so far.</summary>
    public long Seen => _intake.Seen + _replayedWarmup;

    internal long Skipped => _intake.Counts.Skipped;

    internal long FutureTimestamps => _intake.Counts.FutureTimestamps;

    internal long ClockStepsBack => _intake.Counts.StepsBack;

    internal DateTimeOffset? LatestTime => _intake.Counts.LatestTime is { } ticks ? new(ticks, TimeSpan.Zero) : null;

    /// <summary>The blocks closed in this epoch, in the window or not; 0 while the cut is being learned.</summary>
    internal long BlocksClosed => Flushed()._ledger.Segmenter.Cutter.Tally.Blocks;

    internal bool IsLearning => Flushed()._gate is { IsChoosing: true } || _ledger.Segmenter.Cutter.IsLearning;

    /// <summary>After a restore: the statistics that the saved state did not hold, and that start from now.</summary>
    internal IReadOnlyList<Statistic> StartedAfresh { get; private set; } = [];

    /// <summary>
    /// Resumes a series from what <see cref="Save"/> gave. The cut, window, weights, seed and size of the store must be as they
    /// were. A statistic that the state cannot serve starts from now, as its <see cref="IntervalEstimate.Observations"/> show.
    /// </summary>
    /// <exception cref="CheckpointException">The state is damaged, is from a newer version, or was saved with other options.</exception>
    public static RegenerativeEstimator Restore(ReadOnlyMemory<byte> state, EstimatorOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        options.Validate();
        return Checkpoints.Read(state, CheckpointKind.Estimator, options, options.Fingerprint, reader => Read(reader, options));
    }

    /// <summary>Adds the next value. NaN and infinities are skipped and counted.</summary>
    /// <exception cref="LimitExceededException">A statistic that retains the values has no room for it.</exception>
    public void Add(double value) => _intake.Add(value);

    /// <summary>
    /// Adds the next values: the fastest way in. For the mean at a fixed cut it allocates nothing once the store has filled.
    /// </summary>
    /// <inheritdoc cref="Add(double)" path="/exception"/>
    public void Add(ReadOnlySpan<double> values) => _intake.Add(values);

    /// <summary>Adds the next observation. It must have a time if the options have time weights or a window by duration.</summary>
    /// <inheritdoc cref="Add(double)" path="/exception"/>
    public void Add(in Observation observation) => _intake.Add(observation);

    /// <summary>Says that observations were lost here. The open block, and all up to the next regeneration, then enter no block.</summary>
    public void DiscardOpenBlock() => _intake.DiscardOpenBlock();

    /// <summary>
    /// The result for one statistic. It changes nothing; with too little data it has a status that says so, and no interval.
    /// </summary>
    /// <param name="statistic">One of the options' statistics; by default the first.</param>
    public IntervalEstimate Estimate(Statistic? statistic = null) => Estimate([Chosen(statistic)], Options.Scope)[0];

    /// <summary>The results for all the options' statistics, in their order.</summary>
    public IReadOnlyList<IntervalEstimate> EstimateAll() => EstimateAll(Options.Scope);

    /// <summary>
    /// The replicates behind the present epoch's interval; null if it has none, or the method is <see cref="IntervalMethod.Normal"/>.
    /// </summary>
    /// <inheritdoc cref="Estimate(Statistic)" path="/param"/>
    public BootstrapDistribution? Distribution(Statistic? statistic = null) =>
        Settled()._ledger.Resample([Chosen(statistic)]).Distribution(0);

    /// <summary>The mean, asymptotic variance and skewness of the present epoch's closed blocks, without resampling.</summary>
    public RunningStatistics RunningStatistics() => Settled()._ledger.Running();

    /// <summary>
    /// The fit behind a pseudo-atom. Null at an atom, and after the warm-up unless <see cref="EstimatorOptions.KeepDiagnostics"/> is
    /// set.
    /// </summary>
    public PseudoAtomDiagnostics? Diagnostics() => Flushed()._ledger.Segmenter.Cutter.Fit?.Diagnostics();

    /// <summary>
    /// The whole state, versioned and checksummed. Your own functions are not in it: give them again to <see cref="Restore"/>.
    /// </summary>
    /// <exception cref="NotSupportedException">The series holds <see cref="Observation.Item"/>s that are not numbers.</exception>
    public byte[] Save() => CheckpointFormat.Write(CheckpointKind.Estimator, Options.Fingerprint, Write);

    /// <summary>The results under a scope that need not be the options' own.</summary>
    internal IReadOnlyList<IntervalEstimate> EstimateAll(Scope scope) => Estimate(Options.Statistics, scope);

    /// <summary>Restores an estimator from a section.</summary>
    internal static RegenerativeEstimator Read(StateReader reader, int tag, EstimatorOptions options)
    {
        using StateCodec.Section section = reader.Open(tag);
        return Read(reader, options);
    }

    /// <summary>Adds values, each with the state to cut it on, unless there are no states.</summary>
    internal void Add(ReadOnlySpan<double> values, ReadOnlySpan<double> states) => _intake.Add(values, states);

    /// <summary>Has an automatic warm-up hold at most so many values, so that many series can share one allowance.</summary>
    internal void LimitWarmup(int mostHeld) => Flushed()._gate?.HoldAtMost(mostHeld);

    /// <summary>Saves this as a section.</summary>
    internal void Write(StateWriter writer, int tag)
    {
        using StateCodec.Section section = writer.Open(tag);
        Write(writer);
    }

    /// <summary>An independent copy, so that a refresh need not hold up the producer.</summary>
    internal RegenerativeEstimator Copy()
    {
        var copy = new RegenerativeEstimator(Options, Series) { _replayedWarmup = _replayedWarmup };
        StateCodec.Copy(Flushed().Sync, copy.Sync);
        return copy;
    }

    /// <summary>A copy that also takes over the range of the values since the last result.</summary>
    internal RegenerativeEstimator CopyToPublish()
    {
        RegenerativeEstimator copy = Copy();
        copy._ledger.Segmenter.Recent = _ledger.Segmenter.TakeRecent();
        return copy;
    }

    /// <summary>The range of the values since the last call.</summary>
    internal RecentRange TakeRecent()
    {
        (double lowest, double highest) = Flushed()._ledger.Segmenter.TakeRecent();
        double held = _intake.Counts.Held ?? double.NaN;
        return new(Numbers.Known(double.MinNumber(lowest, held)), Numbers.Known(double.MaxNumber(highest, held)));
    }

    /// <summary>
    /// Adds some of the observations that a <see cref="BlockSplitter"/> put in a block; the cut must be <see cref="Cut.Marked"/>.
    /// A change that is found later moves observations to a new epoch, where a learned cut is another. So this takes the
    /// blocks' cut as its own, and gives just what one estimator would on their observations.
    /// </summary>
    internal void Add(RegenerationBlock block, int offset, int count)
    {
        if (Options.Cut.Equals(Cut.Marked))
        {
            if (Options.Warmup is not null && Options.Warmup != block.Warmup)
            {
                throw new InvalidOperationException("A warm-up is left out before blocks are cut. Give both stages the same options.");
            }

            Options = block.Cut.Learning is not null && Options.Statistics.Contains(Statistic.PerCycle)
                ? throw new InvalidOperationException(
                    "per-cycle depends on where the series is cut, but these blocks come from a learned cut.")
                : Options with { Cut = block.Cut, Warmup = null };
            Start();
        }

        (_intake.Counts, _replayedWarmup) = (block.Counts, block.LeftOut);
        if (count > 0)
        {
            _ledger.Segmenter.Add(block.ObservationsFor(Options).Slice(offset, count));
        }
    }

    private static RegenerativeEstimator Read(StateReader reader, EstimatorOptions options)
    {
        var estimator = new RegenerativeEstimator(options, reader.ReadString(1) ?? "");
        estimator.Sync(reader);
        estimator.StartedAfresh = estimator._ledger.Fit() is { Count: > 0 } afresh ? afresh : Array.Empty<Statistic>();
        return estimator;
    }

    [MemberNotNull(nameof(_ledger), nameof(_intake))]
    private void Start()
    {
        _ledger = new(Options, Seeds.ForSeries(Options.Seed, Series));
        _gate = WarmupGate.For(Options, _ledger.Segmenter);
        _intake = new(Options, _gate ?? (IObservationSink)_ledger.Segmenter);
        _ledger.Segmenter.ClockOffset = () => _intake.Counts.ClockOffset;
    }

    private RegenerativeEstimator Flushed()
    {
        _intake.Flush();
        return this;
    }

    /// <summary>
    /// This; or while some times or the warm-up are in doubt, a copy that has decided on them as if the input ended here.
    /// </summary>
    private RegenerativeEstimator Settled()
    {
        RegenerativeEstimator settled = _intake.InDoubt == 0 && _gate is not { IsChoosing: true } ? this : Copy();
        settled._intake.EndDoubt();
        settled.Flushed()._gate?.Choose();
        return settled;
    }

    private void Write(StateWriter writer)
    {
        writer.Write(1, Series);
        Flushed().Sync(writer);
    }

    private void Sync(StateCodec state)
    {
        state.Sync(2, _intake);
        state.Sync(3, _gate);
        state.Sync(4, _ledger);
    }

    private Statistic Chosen(Statistic? statistic) =>
        statistic is null ? Options.Statistics[0]
        : Options.Statistics.FirstOrDefault(statistic.Equals) ?? throw new ArgumentException(
            $"{statistic} is not among this estimator's statistics ({Options.Statistics}); add it to the options.", nameof(statistic));

    private IntervalEstimate[] Estimate(IReadOnlyList<Statistic> statistics, Scope scope)
    {
        RegenerativeEstimator settled = Settled();
        IntakeCounts counts = settled._intake.Counts;
        var series = new IntervalEstimate
        {
            Series = Series,
            Level = Options.Level,
            Observations = counts.Held is null ? 0 : 1,
            Seen = Seen,
            Warmup = settled._gate?.LeftOut ?? _replayedWarmup,
            Latest = counts.Held ?? settled._ledger.Segmenter.Latest,
            Skipped = counts.Skipped,
            LateTimestamps = counts.LateTimestamps,
            FutureTimestamps = counts.FutureTimestamps,
            Time = settled.LatestTime,
        };
        return settled._ledger.Estimate(statistics, series, scope);
    }
}
