using System.Runtime.CompilerServices;
using Regen.Migration;
using Regen.Signals;
using Regen.State;

namespace Regen;

/// <summary>
/// Confidence intervals for one series, online and in bounded memory: it cuts the series into independent blocks where it
/// regenerates, and resamples them. Results depend only on the options, the series' name and the observations; not on how
/// they were chunked, how often results were asked for, or a save and restore. Not thread-safe.
/// </summary>
public sealed class RegenerativeEstimator
{
    // Null unless a statistic is errors, rate, growth or time-to.
    private readonly SignalSet? _signals;
    private readonly CounterRate? _counter;
    private readonly bool _takesBareValues;
    private Engine _values;

    /// <summary>Starts a series.</summary>
    /// <param name="options">By default, a calibrated 95% interval for the mean, with a learned cut.</param>
    /// <param name="series">The series' name in results. It also seeds the resampling.</param>
    /// <exception cref="ArgumentException">An option is out of range.</exception>
    public RegenerativeEstimator(EstimatorOptions? options = null, string series = "")
    {
        ArgumentNullException.ThrowIfNull(series);
        (Options, Series) = (options ?? new(), series);
        Options.Validate();
        _values = new(Options.ForValues, Series);
        _signals = Options.HasSignals ? new(Options, Series) : null;
        _counter = Options.Counter ? new() : null;
        _takesBareValues = _signals is null && _counter is null;
    }

    /// <summary>The options in use.</summary>
    public EstimatorOptions Options { get; private set; }

    /// <summary>The series' name.</summary>
    public string Series { get; }

    /// <summary>The usable observations so far.</summary>
    public long Seen => _values.Seen;

    internal long Skipped => _values.Intake.Counts.Skipped;

    internal long FutureTimestamps => _values.Intake.Counts.FutureTimestamps;

    internal long ClockStepsBack => _values.Intake.Counts.StepsBack;

    internal DateTimeOffset? LatestTime => _values.LatestTime;

    /// <summary>The blocks closed in this epoch, in the window or not; 0 while the cut is being learned.</summary>
    internal long BlocksClosed => _values.Flushed().Ledger.Segmenter.Cutter.Tally.Blocks;

    /// <summary>Whether <see cref="Pack"/> is in force. Asking for the epoch, the blocks or the state of learning ends it.</summary>
    internal bool IsPacked => _values.Slot.IsPacked;

    /// <summary>The number of the values' present epoch.</summary>
    internal int Epoch => _values.Flushed().Ledger.Segmenter.Epoch.Number;

    internal bool IsLearning => _values.Flushed().Gate is { IsChoosing: true } || _values.Ledger.Segmenter.Cutter.IsLearning;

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
        using MemoryStream bytes = CheckpointReader.StreamOf(state);
        return Checkpoints.Read(bytes, CheckpointKind.Estimator, options, options.Fingerprint, all => Read(new(all.ReadAll()), options));
    }

    /// <summary>Adds the next value. NaN and infinities are skipped and counted.</summary>
    /// <exception cref="LimitExceededException">A statistic that retains the values has no room for it.</exception>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double value)
    {
        if (_takesBareValues)
        {
            _values.Intake.Add(value);
        }
        else
        {
            AddToAll(value);
        }
    }

    /// <summary>
    /// Adds the next values: the fastest way in. For the mean at a fixed cut it allocates nothing once the store has filled.
    /// </summary>
    /// <inheritdoc cref="Add(double)" path="/exception"/>
    public void Add(ReadOnlySpan<double> values) => Add(values, default);

    /// <summary>Adds the next observation. It must have a time if a statistic, the weights, the window or the warm-up go by time.</summary>
    /// <inheritdoc cref="Add(double)" path="/exception"/>
    /// <exception cref="ArgumentOutOfRangeException">Its weight is negative or infinite.</exception>
    public void Add(in Observation observation)
    {
        if (_counter is null)
        {
            AddMeasured(observation);
        }
        else if (RiseOf(observation) is { } rise)
        {
            AddMeasured(rise);
        }
    }

    /// <summary>Says that observations were lost here. The open block, and all up to the next regeneration, then enter no block.</summary>
    public void DiscardOpenBlock()
    {
        _values.Intake.DiscardOpenBlock();
        _signals?.DiscardOpenBlock();
    }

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
    public BootstrapDistribution? Distribution(Statistic? statistic = null) => Chosen(statistic) switch
    {
        { IsSignal: true } signal => _signals?.For(signal).Distribution(),
        var ofValues => _values.Settled().Ledger.Resample([ofValues]).Distribution(0),
    };

    /// <summary>The mean, asymptotic variance and skewness of the present epoch's closed blocks, without resampling.</summary>
    public RunningStatistics RunningStatistics() => _values.Settled().Ledger.Running();

    /// <summary>
    /// The fit behind a pseudo-atom. Null at an atom, and after the warm-up unless <see cref="EstimatorOptions.KeepDiagnostics"/> is
    /// set.
    /// </summary>
    public PseudoAtomDiagnostics? Diagnostics() => _values.Flushed().Ledger.Segmenter.Cutter.Fit?.Diagnostics();

    /// <summary>
    /// The whole state, versioned and checksummed. Your own functions are not in it: give them again to <see cref="Restore"/>.
    /// </summary>
    /// <exception cref="NotSupportedException">The series holds <see cref="Observation.Item"/>s that are not numbers.</exception>
    public byte[] Save() => CheckpointWriter.ToArray(CheckpointKind.Estimator, Options.Fingerprint, Write);

    /// <summary>One result under a scope that need not be the options' own.</summary>
    internal IntervalEstimate Estimate(Statistic statistic, Scope scope) => Estimate([Chosen(statistic)], scope)[0];

    /// <summary>The results under a scope that need not be the options' own.</summary>
    internal IReadOnlyList<IntervalEstimate> EstimateAll(Scope scope) => Estimate(Options.Statistics, scope);

    /// <summary>Restores an estimator from a section.</summary>
    internal static RegenerativeEstimator Read(StateReader reader, int tag, EstimatorOptions options)
    {
        using StateCodec.Section section = reader.Open(tag);
        return Read(reader, options);
    }

    /// <summary>Takes a counter's reading, and gives its rise in a second for <see cref="AddMeasured"/>; null if it has none yet.</summary>
    internal Observation? RiseOf(in Observation reading) => _counter!.Next(reading);

    /// <summary>Adds an observation whose value is what results describe: for a counter, its rise.</summary>
    internal void AddMeasured(in Observation observation)
    {
        _signals?.Check(observation);
        _values.Intake.Add(observation);
        _signals?.Add(observation);
    }

    /// <summary>Adds values, each with the state to cut it on, unless there are no states.</summary>
    internal void Add(ReadOnlySpan<double> values, ReadOnlySpan<double> states)
    {
        if (_takesBareValues)
        {
            _values.Intake.Add(values, states);
            return;
        }

        for (int i = 0; i < values.Length; i++)
        {
            Add(new Observation(values[i]) { State = states.IsEmpty ? null : states[i] });
        }
    }

    /// <summary>Has an automatic warm-up hold at most so many values, so that many series can share one allowance.</summary>
    internal void LimitWarmup(int mostHeld) => _values.Flushed().Gate?.HoldAtMost(mostHeld);

    /// <summary>From now on takes less memory, and more time for each value. Results are the same.</summary>
    internal void Pack()
    {
        _values.Pack();
        _signals?.Pack();
    }

    /// <summary>Saves this as a section.</summary>
    internal void Write(StateWriter writer, int tag)
    {
        using StateCodec.Section section = writer.Open(tag);
        Write(writer);
    }

    /// <summary>An independent copy, so that a refresh need not hold up the producer.</summary>
    internal RegenerativeEstimator Copy(EstimatorOptions? options = null)
    {
        var copy = new RegenerativeEstimator(options ?? Options, Series);
        copy._values.ReplayedWarmup = _values.ReplayedWarmup;
        StateCodec.Copy(Sync, copy.Sync);
        return copy;
    }

    /// <summary>A copy that also takes over the range of the values since the last result.</summary>
    internal RegenerativeEstimator CopyToPublish()
    {
        RegenerativeEstimator copy = Copy();
        copy._values.Slot.Recent = _values.Slot.TakeRecent();
        return copy;
    }

    /// <summary>The range of the values since the last call.</summary>
    internal RecentRange TakeRecent()
    {
        (double lowest, double highest) = _values.Flushed().Slot.TakeRecent();
        double held = _values.Intake.Counts.Held ?? double.NaN;
        return new(Numbers.Known(double.MinNumber(lowest, held)), Numbers.Known(double.MaxNumber(highest, held)));
    }

    /// <summary>
    /// Adds some of the observations that a <see cref="BlockSplitter"/> put in a block; the cut must be <see cref="Cut.Marked"/>.
    /// A change that is found later moves observations to a new epoch, where a learned cut is another. So this takes the
    /// blocks' cut as its own, and gives just what one estimator would on their observations.
    /// </summary>
    internal void Add(RegenerationBlock block, int offset, int count)
    {
        if (!_takesBareValues)
        {
            throw new InvalidOperationException(
                "Errors, rate, growth, time-to and counters cut blocks of their own. Estimate them from the observations.");
        }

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
            _values = new(Options, Series);
        }

        (_values.Intake.Counts, _values.ReplayedWarmup) = (block.Counts, block.LeftOut);
        if (count > 0)
        {
            _values.Slot.Add(block.ObservationsFor(Options).Slice(offset, count));
        }
    }

    private static RegenerativeEstimator Read(StateReader reader, EstimatorOptions options)
    {
        var estimator = new RegenerativeEstimator(options, reader.ReadString(1) ?? "");
        estimator.Sync(reader);
        List<Statistic> afresh = estimator._values.Slot.Fit();
        afresh.AddRange(options.Statistics.Where(statistic => statistic.IsSignal && !SignalSet.IsSaved(reader, statistic)));
        estimator.StartedAfresh = afresh.Count > 0 ? afresh : Array.Empty<Statistic>();
        return estimator;
    }

    // Apart, so that adding a bare value does not have to clear an observation's worth of stack.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void AddToAll(double value) => Add(new Observation(value));

    private void Write(StateWriter writer)
    {
        writer.Write(1, Series);
        Sync(writer);
    }

    private void Sync(StateCodec state)
    {
        _values.Sync(state);
        _signals?.Sync(state);
        state.Sync(13, _counter);
    }

    private Statistic Chosen(Statistic? statistic) =>
        statistic is null ? Options.Statistics[0]
        : Options.Statistics.FirstOrDefault(statistic.Equals) ?? throw new ArgumentException(
            $"{statistic} is not among this estimator's statistics ({Options.Statistics}); add it to the options.", nameof(statistic));

    private IntervalEstimate[] Estimate(IReadOnlyList<Statistic> statistics, Scope scope)
    {
        if (_signals is null)
        {
            return _values.Estimate(statistics, scope);
        }

        Statistic[] ofValues = [.. statistics.Where(statistic => !statistic.IsSignal)];
        var results = new Queue<IntervalEstimate>(ofValues.Length > 0 ? _values.Estimate(ofValues, scope) : []);
        return
        [
            .. statistics.Select(statistic => statistic.IsSignal ? _signals.For(statistic).Estimate(statistic, scope) : results.Dequeue()),
        ];
    }
}
