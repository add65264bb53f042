using System.Threading.Channels;

namespace Regen.Streaming;

/// <summary>
/// Keyed intervals behind a bounded channel. Any number of threads may write at once; a series' order is the order
/// in which its writes are accepted. Observations are taken in on the thread pool, and timed refreshes use every core.
/// </summary>
public sealed class IntervalPipeline : IAsyncDisposable, IDisposable
{
    private readonly PipelineWorker _worker;
    private readonly Inbox _inbox;

    /// <summary>Starts a pipeline with the default <see cref="PipelineOptions"/>.</summary>
    /// <exception cref="ArgumentException">An option is not valid.</exception>
    public IntervalPipeline(MonitorOptions options)
        : this(options, new PipelineOptions())
    {
    }

    /// <summary>Starts a pipeline, from its checkpoint if it has one.</summary>
    /// <exception cref="ArgumentException">An option is not valid.</exception>
    /// <exception cref="CheckpointException">The checkpoint is damaged, newer or of other options. It is left untouched.</exception>
    public IntervalPipeline(MonitorOptions options, PipelineOptions pipelineOptions)
    {
        ArgumentNullException.ThrowIfNull(options);
        ArgumentNullException.ThrowIfNull(pipelineOptions);
        options.Validate();
        pipelineOptions.Validate();
        _worker = new PipelineWorker(options, pipelineOptions);
        _inbox = _worker.Inbox;
        if (pipelineOptions.Meter is { } meter)
        {
            PipelineMeter.Publish(_worker, meter);
        }

        _worker.Start();
    }

    /// <summary>
    /// The results, each of which goes to one reader. <c>ReadAllAsync</c> gives them as an <see cref="IAsyncEnumerable{T}"/>.
    /// </summary>
    /// <remarks>
    /// With a timed refresh, a slow reader gets the latest result of each series and holds up nothing. With a
    /// counted refresh it gets every result, and the pipeline fills while it is more than 1,024 behind.
    /// </remarks>
    public ChannelReader<IntervalEstimate> Results => _worker.Outbox;

    /// <summary>Gives each subscriber every result that is published after it subscribes, in order, on the thread pool.</summary>
    /// <remarks>
    /// The pipeline fills while a subscriber is more than 1,024 results behind. <see cref="Results"/> still gets them all too,
    /// but until it is first read it keeps only the newest, and holds up nothing.
    /// </remarks>
    public IObservable<IntervalEstimate> AllResults => _worker.Outbox.ForEachSubscriber();

    /// <summary>
    /// Events as they are decided, whatever the refresh. A new subscriber first gets the <c>fired</c> of each open incident, and each
    /// of those gets its <c>cleared</c>, at the latest when the pipeline ends. A slow subscriber holds nothing up, but one that
    /// falls 100,000 events behind is ended with an error.
    /// </summary>
    public IObservable<SeriesEvent> Events => _worker.Alerts;

    /// <summary>Ends when the last results and checkpoint are out, or with the error that stopped the pipeline.</summary>
    public Task Completion => _worker.Completion;

    /// <summary>How many observations <c>TryWrite</c> has dropped since the pipeline was made.</summary>
    public long Dropped => _inbox.Dropped;

    /// <summary>
    /// How many observations have been refused because their key was new and <see cref="MonitorOptions.MaxSeries"/> was reached.
    /// </summary>
    public long Refused => _worker.Refused;

    /// <summary>
    /// The position of the last <see cref="SourceBatch"/> that has been counted, in this run or in the checkpoint that it resumed
    /// from; null if there is none. Carry on reading your source from here.
    /// </summary>
    public string? Position => _worker.Position;

    /// <summary>Tells the measurements of health probes and the like, which listeners leave out unless asked.</summary>
    internal InstrumentListener.Filter? IsProbe { get; set; }

    internal PipelineWorker Worker => _worker;

    internal RunContext Run => _worker.Run;

    internal TimeProvider Clock => Run.Clock;

    /// <summary>Writes a value, waiting while the pipeline is full.</summary>
    /// <exception cref="ChannelClosedException">The pipeline has been completed, or has failed.</exception>
    public ValueTask WriteAsync(string key, double value) => WriteAsync(key, value, CancellationToken.None);

    /// <inheritdoc cref="WriteAsync(string, double)"/>
    public ValueTask WriteAsync(string key, double value, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(key);
        return cancellationToken.IsCancellationRequested ? ValueTask.FromCanceled(cancellationToken)
            : _inbox.TryAdd(key, value, orDrop: false) ? ValueTask.CompletedTask
            : RetryAsync((key, value), static (inbox, write) => inbox.TryAdd(write.key, write.value, orDrop: false), cancellationToken);
    }

    /// <summary>Writes an observation, which may carry its own time and state, waiting while the pipeline is full.</summary>
    /// <exception cref="ChannelClosedException">The pipeline has been completed, or has failed.</exception>
    public ValueTask WriteAsync(string key, Observation observation) => WriteAsync(key, observation, CancellationToken.None);

    /// <inheritdoc cref="WriteAsync(string, Observation)"/>
    public ValueTask WriteAsync(string key, Observation observation, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(key);
        return cancellationToken.IsCancellationRequested ? ValueTask.FromCanceled(cancellationToken)
            : _inbox.TryAdd(key, observation, origin: null, orDrop: false) ? ValueTask.CompletedTask
            : RetryAsync(
                (key, observation),
                static (inbox, write) => inbox.TryAdd(write.key, write.observation, origin: null, orDrop: false),
                cancellationToken);
    }

    /// <summary>
    /// Writes values in order, waiting whenever the pipeline is full. If it is cancelled, the first of them may have been written.
    /// </summary>
    /// <exception cref="ChannelClosedException">The pipeline has been completed, or has failed.</exception>
    public ValueTask WriteAsync(string key, ReadOnlyMemory<double> values) => WriteAsync(key, values, CancellationToken.None);

    /// <inheritdoc cref="WriteAsync(string, ReadOnlyMemory{double})"/>
    public ValueTask WriteAsync(string key, ReadOnlyMemory<double> values, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(key);
        return WriteAllAsync(key, values, cancellationToken);
    }

    /// <summary>
    /// Writes a batch and its position in one piece, waiting while results are backed up. It is taken in on the calling thread.
    /// If the wait is cancelled, none of it has been written.
    /// </summary>
    /// <exception cref="ChannelClosedException">The pipeline has been completed, or has failed.</exception>
    public async ValueTask WriteBatchAsync(SourceBatch batch, CancellationToken cancellationToken = default)
    {
        cancellationToken.ThrowIfCancellationRequested();
        await _worker.WriteAsync(Checked(batch), cancellationToken).ConfigureAwait(false);
    }

    /// <summary>
    /// Reads a source from <see cref="Position"/> on. It returns when the source ends, when asked to stop, or after the batch in
    /// which every series has met <see cref="MonitorOptions.Precision"/>. The pipeline stays open. It has one position, so give
    /// it one source.
    /// </summary>
    /// <param name="source">Whatever it throws is thrown from here, and the batches before that stand.</param>
    /// <param name="stop">Ends the reading normally.</param>
    /// <exception cref="ChannelClosedException">The pipeline has been completed, or has failed.</exception>
    public async Task ReadFromAsync(IObservationSource source, CancellationToken stop = default)
    {
        ArgumentNullException.ThrowIfNull(source);
        _worker.OnSaved = source.OnSaved;
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(stop, _worker.Abandoned);
        try
        {
            await foreach (SourceBatch batch in source.ReadAsync(Position, ending.Token).ConfigureAwait(false))
            {
                if (await _worker.WriteAsync(Checked(batch), stop).ConfigureAwait(false) || stop.IsCancellationRequested)
                {
                    return;
                }
            }
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            // Stopped between two batches, which is a right place to resume from.
        }
        catch (OperationCanceledException) when (ending.IsCancellationRequested)
        {
            throw _inbox.ClosedError();
        }
    }

    /// <summary>Writes a value without waiting.</summary>
    /// <returns>
    /// False if the pipeline is full or has ended. The value is then counted in <see cref="Dropped"/>, and the block
    /// that it belonged to is left out of the series' intervals. So do not call this in a loop until it succeeds.
    /// </returns>
    public bool TryWrite(string key, double value)
    {
        ArgumentNullException.ThrowIfNull(key);
        return _inbox.TryAdd(key, value, orDrop: true);
    }

    /// <summary>Writes an observation without waiting.</summary>
    /// <inheritdoc cref="TryWrite(string, double)" path="/returns"/>
    public bool TryWrite(string key, Observation observation) => TryWrite(key, observation, origin: null);

    /// <summary>The last published result of each series and statistic, whether or not it has been read.</summary>
    public IReadOnlyList<IntervalEstimate> Latest() => _worker.Latest.InOrder().ConvertAll(result => result.Estimate);

    /// <summary>Whether a rule is firing now. It takes no lock and allocates nothing, so each request may ask.</summary>
    /// <param name="rule">One of the options' rules.</param>
    /// <param name="series">The name of a series; by default, any.</param>
    public bool IsFiring(AlertRule rule, string? series = null)
    {
        ArgumentNullException.ThrowIfNull(rule);
        return _worker.Alerts.IsFiring(rule, series);
    }

    /// <summary><see cref="Results"/> as an observable. Unlike in <see cref="AllResults"/>, a result goes to one subscriber.</summary>
    public IObservable<IntervalEstimate> ToObservable() => _worker.Outbox.Shared();

    /// <summary>
    /// A checkpoint of everything written before the call, for <see cref="ICheckpointStore.Load"/> to return to a later pipeline.
    /// </summary>
    /// <exception cref="InvalidOperationException">The pipeline has failed.</exception>
    public byte[] Save() => _worker.Save();

    /// <summary>Ends the input, takes in what is waiting, publishes the last results and saves. It does not wait for a reader.</summary>
    /// <returns><see cref="Completion"/>.</returns>
    public Task CompleteAsync()
    {
        _worker.Finish();
        return Completion;
    }

    /// <summary>
    /// As <see cref="CompleteAsync()"/>. Cancelling ends the wait, and the pipeline still finishes and saves. But if it has
    /// <see cref="PipelineOptions.Sinks"/>, it gives up on them, and keeps the last checkpoint that they have caught up with.
    /// </summary>
    public async Task CompleteAsync(CancellationToken cancellationToken)
    {
        try
        {
            await CompleteAsync().WaitAsync(cancellationToken).ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (cancellationToken.IsCancellationRequested)
        {
            _worker.Abandon();
            throw;
        }
    }

    /// <summary>As <see cref="CompleteAsync()"/>, but never throws.</summary>
    public async ValueTask DisposeAsync()
    {
        await CompleteAsync().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _worker.Dispose();
    }

    /// <summary>As <see cref="DisposeAsync"/>, blocking until it is done.</summary>
    public void Dispose() => DisposeAsync().AsTask().GetAwaiter().GetResult();

    /// <summary>Gives a sink the latest results, and then every new one until the result is disposed.</summary>
    internal IDisposable Attach(IResultSink sink) => _worker.Attach(sink);

    internal bool TryWrite(string key, in Observation observation, Origin? origin)
    {
        ArgumentNullException.ThrowIfNull(key);
        return _inbox.TryAdd(key, observation, origin, orDrop: true);
    }

    private static SourceBatch Checked(SourceBatch batch)
    {
        ArgumentNullException.ThrowIfNull(batch);
        return batch is { Position: not null, Observations: not null } && batch.Observations.All(static row => row.Key is not null)
            ? batch
            : throw new ArgumentException("A batch needs a position, and a key for each observation.", nameof(batch));
    }

    private async ValueTask RetryAsync<TWrite>(TWrite write, Func<Inbox, TWrite, bool> tryAdd, CancellationToken cancellationToken)
    {
        do
        {
            await _inbox.WaitForRoomAsync(cancellationToken).ConfigureAwait(false);
        }
        while (!tryAdd(_inbox, write));
    }

    private async ValueTask WriteAllAsync(string key, ReadOnlyMemory<double> values, CancellationToken cancellationToken)
    {
        cancellationToken.ThrowIfCancellationRequested();
        while (!(values = values[_inbox.AddSome(key, values.Span)..]).IsEmpty)
        {
            await _inbox.WaitForRoomAsync(cancellationToken).ConfigureAwait(false);
        }
    }
}
