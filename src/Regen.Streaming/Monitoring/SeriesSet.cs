namespace Regen.Streaming;

/// <summary>
/// At most <see cref="MonitorOptions.MaxSeries"/> series, published in the order in which they were first seen.
/// It has no timers, and is not thread-safe: a <see cref="Driver"/> supplies both.
/// </summary>
internal sealed partial class SeriesSet
{
    private readonly Dictionary<string, Series> _byKey = new(StringComparer.Ordinal);
    private readonly Dictionary<string, Series>.AlternateLookup<ReadOnlySpan<char>> _byText;
    private readonly List<Series> _inOrder = [];

    // Until the next pass: the series that their source has found silent, with what each had received by then.
    private readonly Dictionary<Series, long> _overdue = [];
    private readonly bool _addsSingly;
    private long _changes;

    public SeriesSet(MonitorOptions options, TimeProvider clock, Action<IntervalEstimate> publish)
        : this(options, clock, new CallbackSink(publish))
    {
    }

    public SeriesSet(MonitorOptions options, TimeProvider clock, IResultSink sink)
    {
        options.Validate();
        Options = options;
        Clock = clock;
        Sink = sink;
        Ingest = new Ingest(this);
        _byText = _byKey.GetAlternateLookup<ReadOnlySpan<char>>();
        Rules = [.. options.Alerts.Distinct()];
        NeedsTime = options.Estimator.NeedsTime;
        HasLimit = options.Estimator.HasLimit;
        Groups = options.HasGroups ? new GroupSet(this) : null;
        Alerts = new SetAlerts(this, options);
        (Spacing, AnnouncesChangesPromptly) = (options.Spacing, options.AnnouncesChangesPromptly);
        _addsSingly = Spacing is not null || Rules.Any(rule => rule.HoldCount is not null)
            || NeedsTime || HasLimit || options.By is not null;
    }

    public int Count => _byKey.Count;

    /// <summary>How many rows were turned away because their key was new.</summary>
    /// <remarks>Counting distinct keys would take the memory that the cap saves.</remarks>
    public long Refused { get; private set; }

    public IEnumerable<Series> All => _inOrder.Where(series => !series.IsExpired);

    public MonitorOptions Options { get; }

    public TimeProvider Clock { get; }

    /// <summary>The way in for observations.</summary>
    public Ingest Ingest { get; }

    public IResultSink Sink { get; }

    /// <summary>The Kafka topic that all these series come from.</summary>
    public string? Topic { get; set; }

    /// <summary>The Kafka partition that all these series come from.</summary>
    public int? Partition { get; set; }

    /// <summary>Finds a series' topic and partition from its name, where they differ within the set.</summary>
    public Func<string, (string? Topic, int? Partition)>? Locate { get; set; }

    /// <summary>Adds to each result what only the source knows.</summary>
    public Func<SeriesResult, SeriesResult>? Amend { get; set; }

    /// <summary>Where the series and the refusals are counted, together with those of the run's other sets.</summary>
    public RunHealth Health { get; init; } = new();

    public RunLog Log { get; init; } = RunLog.None;

    /// <summary>What the sinks keep in this set's checkpoint.</summary>
    public IReadOnlyCollection<ICheckpointPart> Parts { get; set; } = [];

    /// <summary>Rises when the state changes without new data, so that a checkpoint falls due. Safe from any thread.</summary>
    public long Revision => Interlocked.Read(ref _changes) + Parts.Sum(static part => part.Revision);

    /// <summary>The first limit that stopped a series, unless <see cref="MonitorOptions.OnLimit"/> was there to be told.</summary>
    public LimitExceededException? UnhandledLimit { get; private set; }

    public AlertRule[] Rules { get; }

    public SetAlerts Alerts { get; }

    /// <summary>The lock under which observations are added. Rules need it to look at a result.</summary>
    public Lock Gate { get; init; } = new();

    /// <summary>Whether the run may be carried on from a checkpoint, so that its end need not be the end of the input.</summary>
    public bool MayResume { get; init; }

    /// <summary>Whether a series may be <see cref="Series.IsStale"/>, so that a sweep is wanted.</summary>
    public bool HasStaleSeries { get; set; }

    /// <inheritdoc cref="MonitorOptions.Spacing"/>
    public TimeSpan? Spacing { get; }

    /// <inheritdoc cref="MonitorOptions.AnnouncesChangesPromptly"/>
    public bool AnnouncesChangesPromptly { get; }

    /// <summary>Whether a series leaves out, with a warning, a rule in a unit that it does not have. Otherwise that ends the run.</summary>
    public bool SkipsOtherUnits { get; set; }

    /// <summary>Whether the series need no more observations, so that their source may end as if its input had.</summary>
    public bool HasEnough => !ReadsToEnd && Precise > 0 && Precise == Count;

    /// <summary>How many series have met the precision at which to stop.</summary>
    public int Precise { get; set; }

    /// <summary>Set by a source that must be read to its end, whatever the precision.</summary>
    public bool ReadsToEnd { get; set; }

    /// <summary>
    /// Set by a source that can drop the rest of what it has read, so that results do not depend on the size of its batches.
    /// </summary>
    public bool ClosesWhenEnough { get; set; }

    /// <summary>Whether further observations are ignored.</summary>
    public bool IsClosed { get; set; }

    /// <summary>Null unless the options ask for sides or runs.</summary>
    public GroupSet? Groups { get; }

    public bool NeedsTime { get; }

    public bool HasLimit { get; }

    /// <summary>Whether each bare value must go in as an observation of its own.</summary>
    public bool AddsSingly => _addsSingly || IsClosed;

    /// <summary>The series of a key, made if need be; null, and counted, past the cap.</summary>
    public Series? Get(string key) => Find(key) ?? (HasRoom() ? Create(key) : null);

    /// <summary>As <see cref="Get(string)"/>, and gives the series its labels if it has none, as one from format 1 has not.</summary>
    public Series? Get(string key, IReadOnlyDictionary<string, string>? labels)
    {
        Series? series = Get(key);
        if (labels is not null && series is { Labels.Count: 0 })
        {
            series.Labels = labels;
            Groups?.JoinByLabels(series);
        }

        return series;
    }

    /// <summary>The series of observations that have no key. Its name does not seed it, so renaming a column changes no number.</summary>
    public Series? GetUnkeyed(string name)
    {
        Series? series = Get("");
        series?.Name = name;
        return series;
    }

    public Series? Find(string key) => _byKey.TryGetValue(key, out Series? series) ? series : null;

    public Series? Find(ReadOnlySpan<char> key) => _byText.TryGetValue(key, out Series? series) ? series : null;

    public SeriesIdentity Identify(string name, IReadOnlyDictionary<string, string>? labels = null)
    {
        (string? topic, int? partition) = Locate?.Invoke(name) ?? (Topic, Partition);
        return new SeriesIdentity(name) { Labels = labels ?? LabelSet.None, Topic = topic, Partition = partition };
    }

    public void Publish(IntervalEstimate estimate)
    {
        // Rules are checked when a result is made, which may be after the checkpoint of its data.
        if (Rules.Length > 0 || estimate.Status == Status.Idle)
        {
            NoteChange();
        }

        SeriesIdentity identity = Identify(estimate.Series);
        var result = new SeriesResult(estimate) { Topic = identity.Topic, Partition = identity.Partition };
        Sink.Publish(Amend?.Invoke(result) ?? result);
    }

    public void NoteChange() => Interlocked.Increment(ref _changes);

    public void CountRefused(long rows)
    {
        Refused += rows;
        Health.RefusedKeys.Add(rows);
    }

    /// <summary>Lets every series go, with no last result.</summary>
    public void ExpireAll()
    {
        foreach (Series series in All)
        {
            Forget(series);
            Withdraw(series.Name);
        }

        Groups?.Publish(new Lock());
    }

    /// <summary>Says that no more results will have this name.</summary>
    public void Withdraw(string name) => Sink.Remove(Identify(name));

    public void ReportStopped(LimitExceededException limit)
    {
        if (Options.OnLimit is { } tell)
        {
            tell(limit);
            return;
        }

        UnhandledLimit ??= limit;
        Log.WarnSometimes("limit", () => $"{limit.Message} This series takes no more values, and the others carry on.", first: 5);
    }

    /// <summary>Has the next pass publish a series as idle, unless an observation comes first.</summary>
    public void MarkOverdue(Series series) => _overdue[series] = series.Received;

    /// <summary>As <see cref="MarkOverdue"/>, for each series that has had no value since a time, unless it is alive.</summary>
    /// <param name="time">A series with a later value is not overdue.</param>
    /// <param name="isAlive">Whether the source knows that a series is still there.</param>
    /// <param name="areDown">Whether it knows that the others have stopped, so that <c>silent</c> need not wait.</param>
    public void MarkOverdueBefore(DateTimeOffset time, Func<Series, bool> isAlive, bool areDown = false)
    {
        foreach (Series series in All.Where(series => series.Estimator.LatestTime < time && !isAlive(series)))
        {
            MarkOverdue(series);
            if (areDown)
            {
                series.Alerts?.ReportDown();
            }
        }
    }

    /// <summary>Has wall time pass for the rules of quiet series. Call it with the gate held.</summary>
    public void PassTime(TimeSpan elapsed)
    {
        Alerts.Clock.Tick(elapsed);
        Alerts.WakeThoseDue();
    }

    /// <summary>Marks a gap in every series.</summary>
    public void DiscardOpenBlocks()
    {
        foreach (Series series in All)
        {
            series.DiscardOpenBlock();
        }
    }

    private Series Create(string key) => Hold(new Series(this, new RegenerativeEstimator(Options.Estimator, key)));

    private Series Hold(Series series)
    {
        _byKey.Add(series.Key, series);
        _inOrder.Add(series);
        Health.Series.Add();
        FitIn(series);
        return series;
    }

    private void Forget(Series series)
    {
        series.IsExpired = true;
        series.ReaderKey?.Destination = null;
        _byKey.Remove(series.Key);
        Health.Series.Add(-1);
        NoteChange();
        series.Decisions?.Forget();
    }

    private sealed class CallbackSink(Action<IntervalEstimate> publish) : IResultSink
    {
        public void Publish(SeriesResult result) => publish(result.Estimate);
    }
}
