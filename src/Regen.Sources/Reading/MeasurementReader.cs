using Regen.Streaming;

namespace Regen.Connectors;

/// <summary>
/// Reads measurements from a file or a stream in any supported form: delimited or aligned text, bare numbers, name=value
/// pairs, JSON lines, a JSON array or a Prometheus reply, gzipped or not. It streams, in bounded memory. Not thread-safe.
/// </summary>
public sealed class MeasurementReader : IDisposable
{
    /// <summary>A shorter input is not worth another thread.</summary>
    private const int BatchesBeforeReadingAhead = 2;

    private readonly InputSource _source;
    private readonly Notices _notices;
    private readonly ValueDoubts _doubts;
    private ReadOptions _options;
    private ReadState _state;
    private ReadPosition? _resume;
    private TextBuffer? _text;
    private RowReader? _rows;
    private ReorderedRows? _reordered;
    private ReadAhead? _ahead;
    private long _batches;
    private string? _column;
    private bool _followsGap;
    private bool _midLine;
    private bool _hadRows;

    private MeasurementReader(Func<ReadOptions, InputSource> open, ReadOptions? options)
    {
        _options = options ?? new ReadOptions();
        _options.Validate();
        _notices = new Notices(Warn);
        _state = new ReadState(_options, Warn);
        _doubts = new ValueDoubts(_options, _notices);
        _source = open(_options);
        _source.Warn = Warn;
        _source.OnWaiting = problem =>
        {
            Waiting?.Invoke(problem);
            if (problem is not null)
            {
                Warn(problem);
            }
        };
    }

    /// <summary>
    /// Raised during a read with a sentence for the user: one of the first skipped values and its line, or a choice that was made.
    /// </summary>
    /// <remarks>What happens to a followed file between reads is reported from the thread that reads ahead.</remarks>
    public event Action<string>? Warning;

    /// <summary>Raised, on any thread, with the reason that nothing can be read for now, and with null once it can.</summary>
    internal event Action<string?>? Waiting;

    /// <summary>The name of the value column, which names the series when there are no keys. Known after the first read.</summary>
    public string Column => (_ahead is null ? _column : _ahead.Progress.Column) ?? "value";

    /// <summary>The unit that the values were scaled to, or null. A column that starts with bare zeros gets it late.</summary>
    public string? Unit => _ahead is null ? _state.Values.Unit?.Name : _ahead.Progress.Unit;

    /// <summary>The unit that the header gives the values, as in <c>wait_ms</c>.</summary>
    internal string? ColumnUnit => _ahead is null ? _state.Values.HeaderUnit?.Name : _ahead.Progress.ColumnUnit;

    /// <summary>How many values were missing or unreadable so far.</summary>
    public long Skipped => _ahead?.Progress.Skipped ?? _state.Skips.Skipped;

    /// <summary>Bytes taken from the file so far, before any decompression. Safe to read from any thread.</summary>
    internal long BytesRead => _source.BytesRead;

    /// <summary>The file's size when it was opened, or null for a pipe.</summary>
    internal long? Length => _source.Length;

    /// <summary>Whether the input is a file that has an end.</summary>
    internal bool IsStored => _source is { Length: not null, IsFollowed: false };

    /// <inheritdoc cref="IRowReader.HasCaughtUp"/>
    internal bool HasCaughtUp => _text is { HasCaughtUp: true };

    private bool IsLive => _source.IsFollowed || ((_options.Live || _options.Follow) && !_source.IsFile);

#pragma warning disable RS0026 // The two differ in their first parameter, so no call can be ambiguous.
    /// <summary>Opens a file. Others may go on writing, renaming or deleting it.</summary>
    /// <exception cref="InputException">The file cannot be opened.</exception>
    /// <exception cref="ArgumentException">An option is bad.</exception>
    public static MeasurementReader Open(string path, ReadOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        return new(valid => new InputSource(path, valid), options);
    }

    /// <summary>Reads a stream, ahead of the caller and on another thread. The stream is left open.</summary>
    /// <exception cref="ArgumentException">An option is bad.</exception>
    public static MeasurementReader Open(Stream stream, ReadOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return new(valid => new InputSource(stream, valid), options);
    }
#pragma warning restore RS0026

    /// <summary>
    /// The rows, each as soon as it has arrived. A skipped row has the value NaN, which an estimator counts and passes over.
    /// Enumerate it once: it blocks while it waits for input.
    /// </summary>
    /// <exception cref="InputException">The input is ambiguous, damaged, past a limit or without usable values.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled, which also ends a wait.</exception>
    public IEnumerable<Measurement> ReadAll(CancellationToken cancellation = default)
    {
        while (Read(cancellation) is { } batch)
        {
            for (var i = 0; i < batch.Count; i++)
            {
                yield return new Measurement(batch.SeriesOf(i) is { Length: > 0 } key ? key : Column, batch.ObservationAt(i));
            }
        }
    }

    /// <summary>Stops reading, and closes the file if the reader opened one.</summary>
    public void Dispose()
    {
        _ahead?.Dispose();
        _text?.Dispose();
        _reordered?.Dispose();
        _source.Dispose();
    }

    /// <summary>Waits for at least one row and returns those at hand; null at the end.</summary>
    internal MeasurementBatch? Read(CancellationToken cancellation = default)
    {
        cancellation.ThrowIfCancellationRequested();
        if (_batches++ == BatchesBeforeReadingAhead && _rows is not null && !IsLive && !_options.Follow)
        {
            _ahead = new ReadAhead(ReadBatch, Progress);
            _ahead.Start();
        }

        return _ahead is null ? ReadBatch(cancellation) : _ahead.Take(message => Warning?.Invoke(message), cancellation);
    }

    /// <summary>Where the last batch ended. Call it after a read that returned, on the thread that reads.</summary>
    internal byte[] Position() => _ahead?.Progress.Position ?? PositionNow();

    /// <summary>Carries on from a <see cref="Position"/>. Call it before the first read.</summary>
    internal void Resume(byte[] position) => _resume = ReadPosition.Read(position, _options, _state);

    private MeasurementBatch? ReadBatch(CancellationToken cancellation)
    {
        (_text ??= OpenText(cancellation)).Cancellation = cancellation;
        var batch = _reordered is null ? ReadInOrder() : null;
        if (_reordered is not null || (batch is not null && _rows!.Columns.Order != InputOrder.OldestFirst))
        {
            batch = ReadReordered(batch);
        }

        if (batch is null)
        {
            _state.Skips.Judge(_column);
            _state.Times.CheckOrder();
            _state.Skips.SumUp(_notices);
            _doubts.Check();
            _state.Status.Check(_notices);
            return null;
        }

        (batch.FollowsGap, _followsGap) = (_followsGap, false);
        return batch;
    }

    private ReadProgress Progress() =>
        new(_column, _state.Values.Unit?.Name, _state.Values.HeaderUnit?.Name, _state.Skips.Skipped, PositionNow());

    private byte[] PositionNow()
    {
        var position = _rows is null
            ? _resume
            : new ReadPosition(_text!.Place, _text.Identity, _reordered?.Delivered ?? 0, _rows.Format, _rows.Columns);
        return position?.ToBytes(_state) ?? ReadPosition.Start;
    }

    private void Warn(string message) => (_ahead is null ? Warning : _ahead.Warn)?.Invoke(message);

    private TextBuffer OpenText(CancellationToken cancellation)
    {
        if (_resume is not { } saved)
        {
            return _source.Open(cancellation);
        }

        if (saved.Columns.Order != InputOrder.OldestFirst && _source.Holds(saved.Cursor, saved.Identity, cancellation))
        {
            // Rows that had to be put in order are all read again, and those already handed out are then passed over.
            _state = new ReadState(_options, _ => { });
            return _source.Open(cancellation);
        }

        var text = _source.OpenAt(saved.Cursor, saved.Identity, cancellation);
        if (text is null && _source.IsFollowed && (text = _source.OpenRotatedAt(saved.Cursor, saved.Identity, out _followsGap)) is not null)
        {
            Warn("The file was rotated since the checkpoint. Reading the rest of the old one first.");
        }

        if (text is not null)
        {
            _hadRows = true;
            _midLine = saved.Format.IsLines && saved.Identity.Tail is [.., not ((byte)'\n' or (byte)'\r' or 0)];
            Start(saved.Format, saved.Columns);
            return text;
        }

        text = _source.Open(cancellation);
        _resume = saved with { Delivered = 0 };
        if (_source.IsFile)
        {
            Warn("This is not the file that the checkpoint was reading: it was replaced, truncated or edited. Reading it from its start."
                + " Any rows written to the old file since then, or to a file in between, were missed."
                + (_source.IsFollowed ? "" : " With ReadOptions.Follow, rotated files are looked for."));
        }

        if (_followsGap = _source.IsFollowed)
        {
            Start(saved.Format, saved.Columns);
        }
        else
        {
            _state.StartOver();
        }

        return text;
    }

    private void Start(Format format, Columns columns)
    {
        if (columns.Order == InputOrder.NewestFirst && _source.IsFollowed)
        {
            throw new InputException("The rows run newest first, so the file cannot be followed. Read it without ReadOptions.Follow, "
                + "or give ReadOptions.RowOrder = oldest-first to take the rows as they come.");
        }

        _rows = new RowReader(format, columns, _options, _state, _notices, IsLive);
        _column ??= _rows.Name;

        // A later header may move the columns, but does not choose others.
        string? Kept(string? given, int column) => given ?? (column >= 0 && format.Names[column].Length > 0 ? format.Names[column] : null);
        _options = _options with
        {
            Value = Kept(_options.Value, columns.Value),
            Time = _options.IsTimeOptional ? null : Kept(_options.Time, columns.Time),
            NeedsTime = columns.Time >= 0 && !_options.IsTimeOptional,
            WantsTime = columns.Time >= 0 && (_options.WantsTime || _options.IsTimeOptional),
            RowOrder = columns.Order == InputOrder.NewestFirst ? RowOrder.NewestFirst : RowOrder.OldestFirst,
        };
    }

    private MeasurementBatch? ReadInOrder()
    {
        while (true)
        {
            _text!.SkipsFaults = _options.SkipsFaults;
            if (_midLine)
            {
                FinishLine(_text!);
            }

            if (_rows is null or { IsAtNewHeader: true }
                && Detection.Run(_text!, _options, _rows is not null || _source.IsFollowed, _notices) is var (format, columns))
            {
                Start(format, columns);
            }

            if (_rows is not null && _rows.Fill(_text!))
            {
                _hadRows = true;
                _doubts.Add(_rows.Batch, _rows.Columns, IsLive);
                if (IsLive)
                {
                    _state.Status.Check(_notices);
                }

                return _rows.Batch;
            }

            if (_rows is not { IsAtNewHeader: true } && !OpenNextFile(_text!))
            {
                return null;
            }
        }
    }

    /// <summary>Passes over what was added to a last line that an earlier run took for whole.</summary>
    private void FinishLine(TextBuffer text)
    {
        text.Patience = Patience.Full;
        if (text.FindLine(0, out var end, out var next) == Step.Found)
        {
            if (end > 0)
            {
                Warn($"Line {Excerpt.Count(text.Lines + 1)} was only half written when the last run read it, and that half was used. "
                    + "Use ReadOptions.Follow for a file that is still being written.");
            }

            text.Advance(next);
        }

        _midLine = false;
    }

    private bool OpenNextFile(TextBuffer ended)
    {
        if (!_source.IsFollowed)
        {
            return false;
        }

        _text = _source.OpenNext(ended, _hadRows, out var followsGap);
        _followsGap |= followsGap;
        _hadRows = false;
        return true;
    }

    private MeasurementBatch? ReadReordered(MeasurementBatch? first)
    {
        try
        {
            if (_reordered is null)
            {
                ReadToEnd(first!, _reordered = new ReorderedRows(_rows!.Columns.Order));
            }

            return _reordered.Take(_rows!.Batch) ? _rows.Batch : null;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"Putting the rows in order needs a temporary file, which failed: {e.Message}", e);
        }
    }

    private void ReadToEnd(MeasurementBatch first, ReorderedRows reordered)
    {
        var (isShuffled, time) = (_rows!.Columns.Order == InputOrder.Shuffled, _rows.Columns.Time);
        var timeName = isShuffled ? ColumnNames.Label(_rows.Format.Names, time) : "";
        for (var batch = first; batch is not null; batch = ReadInOrder())
        {
            reordered.Add(batch);
        }

        _state.Skips.Judge(_column);
        reordered.Finish(_resume?.Delivered ?? 0);
        if (reordered.StaysShuffled)
        {
            ColumnChoice.WarnOfShuffledTimes(timeName, _notices);
            return;
        }

        var what = isShuffled
            ? $"The times in column {Excerpt.Of(timeName)} are in no order, so the rows are sorted by them."
            : "The rows run newest first, so they are read to the end and then taken from the last.";
        _notices.Once("order", $"{what} Give ReadOptions.RowOrder = oldest-first to take them as they come.");
    }
}
