using Regen.Cuts;
using Regen.Input;
using Regen.State;
using Regen.Tracks;

namespace Regen;

/// <summary>
/// Confidence intervals for one series, online and in bounded memory: it cuts the series into independent blocks where it
/// regenerates, and resamples them. Results depend only on the options, the series' name and the observations; not on how
/// they were chunked, how often results were asked for, or a save and restore. Not thread-safe.
/// </summary>
public sealed class RegenerativeEstimator
{
    private readonly ulong _seed;
    private readonly Intake _intake;
    private readonly Cutter _cutter;
    private readonly Accumulator _accumulator;

    // Set when blocks are replayed: where the stage that cut them had got to.
    private CutProgress? _replayed;

    /// <summary>Starts a series.</summary>
    /// <param name="options">By default, a calibrated 95% interval for the mean, with a learned cut.</param>
    /// <param name="series">The series' name in results. It also seeds the resampling.</param>
    /// <exception cref="ArgumentException">An option is out of range.</exception>
    public RegenerativeEstimator(EstimatorOptions? options = null, string series = "")
    {
        ArgumentNullException.ThrowIfNull(series);
        (Options, Series) = (options ?? new(), series);
        Options.Validate();
        _seed = Seeds.ForSeries(Options.Seed, series);
        _accumulator = new(Options);
        _cutter = new(Options, _seed, _accumulator);
        _intake = new(Options, _cutter);
    }

    /// <summary>The options in use.</summary>
    public EstimatorOptions Options { get; }

    /// <summary>The series' name.</summary>
    public string Series { get; }

    /// <summary>The usable observations so far.</summary>
    public long Seen => _intake.Seen;

    internal long Skipped => _intake.Counts.Skipped;

    internal DateTimeOffset? LatestTime => _intake.Counts.LatestTime is { } ticks ? new(ticks, TimeSpan.Zero) : null;

    /// <summary>The blocks closed in this epoch, in the window or not; 0 while the cut is being learned.</summary>
    internal long BlocksClosed => Flushed()._accumulator.Tally.Blocks;

    internal bool IsLearning => Flushed()._cutter.IsLearning;

    /// <summary>Resumes a series from what <see cref="Save"/> gave.</summary>
    /// <exception cref="CheckpointException">The state is damaged, is from a newer version, or was saved with other options.</exception>
    public static RegenerativeEstimator Restore(ReadOnlyMemory<byte> state, EstimatorOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        options.Validate();
        return CheckpointFormat.Read(state, CheckpointKind.Estimator, options.Fingerprint, reader => Read(reader, options));
    }

    /// <summary>Adds the next value. NaN and infinities are skipped and counted.</summary>
    /// <exception cref="LimitExceededException">A statistic that retains the values has no room for it.</exception>
    public void Add(double value) => _intake.Add(value);

    /// <summary>Adds the next values: the fastest way in. For the mean at a fixed cut it allocates nothing once the store has filled.</summary>
    /// <inheritdoc cref="Add(double)" path="/exception"/>
    public void Add(ReadOnlySpan<double> values) => _intake.Add(values);

    /// <summary>Adds the next observation. It must have a time if the options have time weights or a window by duration.</summary>
    /// <inheritdoc cref="Add(double)" path="/exception"/>
    public void Add(in Observation observation) => _intake.Add(observation);

    /// <summary>Says that observations were lost here. The open block, and all up to the next regeneration, then enter no block.</summary>
    public void DiscardOpenBlock() => _intake.DiscardOpenBlock();

    /// <summary>The result for one statistic. It changes nothing; with too little data it has a status that says so, and no interval.</summary>
    /// <param name="statistic">One of the options' statistics; by default the first.</param>
    public IntervalEstimate Estimate(Statistic? statistic = null) => Estimate([Chosen(statistic)])[0];

    /// <summary>The results for all the options' statistics, in their order.</summary>
    public IReadOnlyList<IntervalEstimate> EstimateAll() => Estimate(Options.Statistics);

    /// <summary>The replicates behind a statistic's interval; null if it has none, or the method is <see cref="IntervalMethod.Normal"/>.</summary>
    /// <inheritdoc cref="Estimate(Statistic)" path="/param"/>
    public BootstrapDistribution? Distribution(Statistic? statistic = null) => Look([Chosen(statistic)], out _).Distribution(0);

    /// <summary>The mean, asymptotic variance and skewness of the closed blocks, without resampling.</summary>
    public RunningStatistics RunningStatistics() => Splittings(1, out _)[0].Running();

    /// <summary>The fit behind a pseudo-atom. Null at an atom, and after the warm-up unless <see cref="EstimatorOptions.KeepDiagnostics"/> is set.</summary>
    public PseudoAtomDiagnostics? Diagnostics() => Flushed()._cutter.Fit?.Diagnostics();

    /// <summary>The whole state, versioned and checksummed. Your own functions are not in it: give them again to <see cref="Restore"/>.</summary>
    /// <exception cref="NotSupportedException">The series holds <see cref="Observation.Item"/>s that are not numbers.</exception>
    public byte[] Save() => CheckpointFormat.Write(CheckpointKind.Estimator, Options.Fingerprint, Write);

    /// <summary>The results under a scope that need not be the options' own.</summary>
    internal IReadOnlyList<IntervalEstimate> EstimateAll(Scope scope) => Estimate(Options.Statistics);

    internal static RegenerativeEstimator Read(StateReader reader, EstimatorOptions options)
    {
        var estimator = new RegenerativeEstimator(options, reader.ReadString());
        estimator.Sync(reader);
        return estimator;
    }

    internal void Write(StateWriter writer)
    {
        writer.Write(Series);
        Flushed().Sync(writer);
    }

    /// <summary>An independent copy, so that a refresh need not hold up the producer.</summary>
    internal RegenerativeEstimator Copy()
    {
        Queue<object?[]> items = [];
        var writer = new StateWriter(items);
        Write(writer);
        RegenerativeEstimator copy = Read(new(writer.Written, items), Options);
        copy._replayed = _replayed;
        return copy;
    }

    /// <summary>Adds some of the observations that a <see cref="BlockSplitter"/> put in a block. The cut must be <see cref="Cut.Marked"/>.</summary>
    internal void Add(RegenerationBlock block, int offset, int count)
    {
        _replayed = block.Replay(_accumulator, Options, offset, count);
        _intake.Counts = _replayed.Value.Counts;
        _cutter.Seen += count;
    }

    private RegenerativeEstimator Flushed()
    {
        _intake.Flush();
        return this;
    }

    private void Sync(StateCodec state)
    {
        _intake.Sync(state);
        _cutter.Sync(state);
        _accumulator.Sync(state);
    }

    private Statistic Chosen(Statistic? statistic) =>
        statistic is null ? Options.Statistics[0]
        : Options.Statistics.FirstOrDefault(statistic.Equals)
            ?? throw new ArgumentException($"{statistic} is not among this estimator's statistics ({Options.Statistics}); add it to the options.", nameof(statistic));

    private IntervalEstimate[] Estimate(IReadOnlyList<Statistic> statistics)
    {
        Snapshot snapshot = Look(statistics, out CutInUse cut);
        IntakeCounts counts = _intake.Counts;
        var series = new IntervalEstimate
        {
            Series = Series,
            Level = Options.Level,
            Observations = counts.Held is null ? 0 : 1,
            Seen = Seen,
            Skipped = counts.Skipped,
            LateTimestamps = counts.LateTimestamps,
            Time = LatestTime,
            Cut = cut.Description,
            Epoch = _replayed?.Epoch ?? _cutter.Epoch,
        };
        var results = new IntervalEstimate[statistics.Count];
        for (int i = 0; i < results.Length; i++)
        {
            results[i] = snapshot.Describe(i, series with { EpochEndValue = _accumulator.EpochEndValue(statistics[i]) });
        }

        return results;
    }

    private Snapshot Look(IReadOnlyList<Statistic> statistics, out CutInUse cut) =>
        new(Splittings(Options.Cut.Learning?.Splittings ?? 1, out cut), statistics, _seed, cut, _accumulator.BriefEpochs);

    /// <summary>The blocks so far; while the cut is being learned, made afresh.</summary>
    private Accumulator[] Splittings(int count, out CutInUse cut)
    {
        if (!IsLearning)
        {
            cut = _replayed?.Cut ?? _cutter.InUse;
            return [_accumulator];
        }

        Accumulator[] splittings = [.. Enumerable.Range(0, count).Select(_ => new Accumulator(Options))];
        cut = _cutter.Preview(splittings);
        return splittings;
    }
}
