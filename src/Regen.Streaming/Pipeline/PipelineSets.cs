using Regen.State;

namespace Regen.Streaming;

/// <summary>
/// The series of a pipeline: one set with its usual options, and one for each instrument that has its own. A key belongs to the
/// instrument whose name it has, up to any <c>{</c>. Call it with the driver's gate held, but for <see cref="Of"/>.
/// </summary>
/// <remarks>
/// The other sets are saved as the usual set's position, which is empty without them: an int32 count, and for each its name, its
/// <see cref="QueuePart"/> as an int32, and its own checkpoint. Then comes the caller's position as text, if there is one.
/// Instruments are described after the pipeline has resumed, so each of the other sets
/// waits unopened, and is saved again as it is, until its instrument turns up.
/// </remarks>
internal sealed class PipelineSets
{
    private readonly Driver _driver;
    private readonly Dictionary<string, (QueuePart Part, byte[] Checkpoint)> _waiting = new(StringComparer.Ordinal);

    // Replaced and never changed, so that any thread may read it.
    private volatile Dictionary<string, Entry> _own = new(StringComparer.Ordinal);

    public PipelineSets(Driver driver, RunContext run)
    {
        _driver = driver;
        Usual = driver.Open();
        var reader = new PackedReader(run.Resume(Usual) ?? []);
        for (int left = reader.AtEnd ? 0 : reader.ReadInt32(); left > 0; left--)
        {
            _waiting[reader.ReadString()] = ((QueuePart)reader.ReadInt32(), reader.ReadBytes());
        }

        Position = reader.AtEnd ? null : reader.ReadString();
    }

    public SeriesSet Usual { get; }

    /// <summary>The position of the last <see cref="SourceBatch"/> that the series have counted.</summary>
    public string? Position { get; private set; }

    /// <summary>Whether a batch failed part of the way, so that no position describes the series.</summary>
    public bool HasPartOfBatch { get; private set; }

    public IEnumerable<SeriesSet> All => _own.Values.Select(entry => entry.Set).Prepend(Usual);

    public SeriesSet Of(string key) =>
        _own is { Count: > 0 } own && own.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(NameIn(key), out Entry? entry)
            ? entry.Set
            : Usual;

    public void Add(SourceBatch batch)
    {
        HasPartOfBatch = true;
        foreach ((string key, Observation observation) in batch.Observations)
        {
            Ingest ingest = Of(key).Ingest;
            if (ingest.Find(key) is { } series)
            {
                ingest.Add(series, observation);
            }
        }

        (Position, HasPartOfBatch) = (batch.Position, false);

        // A batch with no observations still moves the position on.
        Usual.NoteChange();
    }

    /// <summary>Drops the saved series of a name that has not been described yet.</summary>
    public void DiscardSaved(string name) => _waiting.Remove(name);

    public bool IsOfQueue(string name) => _own.GetValueOrDefault(name)?.Part is QueuePart.Wait or QueuePart.Depth;

    /// <summary>Gives the series of one name their options, whether they are saved, here already or yet to come.</summary>
    /// <param name="name">The start of their keys.</param>
    /// <param name="source">The instrument's own options; null to keep those that it has.</param>
    /// <param name="part">What they measure of a channel, if that is known.</param>
    /// <exception cref="ArgumentException">The options are not valid, or are not those that the name was given before.</exception>
    /// <exception cref="CheckpointException">There are series of that name, made with other options. They are left as they are.</exception>
    public void Describe(string name, InstrumentSource? source, QueuePart part = QueuePart.None)
    {
        Entry? known = _own.GetValueOrDefault(name);
        if (source is not null && known?.Source is { } first && !first.HasOptionsOf(source))
        {
            throw InstrumentSource.Clash(name);
        }

        (QueuePart savedPart, byte[]? saved) = _waiting.GetValueOrDefault(name);
        source ??= known?.Source;
        part = part == QueuePart.None ? known?.Part ?? savedPart : part;
        bool isUsual = part == QueuePart.None && source is not { HasOwnOptions: true };
        MonitorOptions options = (source ?? new InstrumentSource(name)).Over(Usual.Options, part);
        options.Validate();
        SeriesSet[] holders = [known?.Set ?? Usual, new SeriesSet(options, Usual.Clock, _ => { }) { Log = Usual.Log }];
        try
        {
            _ = saved is null ? null : holders[1].Restore(saved);
            if (holders[0].All.Any(series => NameIn(series.Key).SequenceEqual(name)))
            {
                // Only whether the options fit matters here, so the checkpoint is of no series.
                holders[1].Restore(new SeriesSet(holders[0].Options, Usual.Clock, _ => { }).Save([]));
            }
        }
        catch (CheckpointException e)
        {
            throw new CheckpointException($"The series of '{name}' cannot carry on. {e.Message}", e);
        }

        SeriesSet target = isUsual ? Usual : _driver.Open(options: options);
        target.Ingest.MayLackLabels = true;
        target.SkipsOtherUnits = Usual.SkipsOtherUnits && source?.Alerts is null;
        foreach (SeriesSet holder in holders.Where(holder => holder != target))
        {
            holder.MoveTo(target, key => NameIn(key).SequenceEqual(name));
        }

        _waiting.Remove(name);
        if (!isUsual)
        {
            _own = new(_own, StringComparer.Ordinal) { [name] = new Entry(target, source, part) };
        }

        if (known is not null)
        {
            _driver.Close(known.Set);
        }
    }

    public SetSnapshot Snapshot()
    {
        var writer = new PackedWriter();
        if (_own.Count + _waiting.Count > 0 || Position is not null)
        {
            writer.Write(_own.Count + _waiting.Count);
        }

        foreach ((string name, (QueuePart part, byte[] checkpoint)) in
            _waiting.Concat(_own.Select(own => KeyValuePair.Create(own.Key, (own.Value.Part, own.Value.Set.Save([]))))))
        {
            writer.Write(name);
            writer.Write((int)part);
            writer.Write(checkpoint);
        }

        if (Position is not null)
        {
            writer.Write(Position);
        }

        return Usual.Snapshot(writer.Written.Span);
    }

    private static ReadOnlySpan<char> NameIn(string key) => key.IndexOf('{') is >= 0 and int end ? key.AsSpan(0, end) : key;

    private sealed record Entry(SeriesSet Set, InstrumentSource? Source, QueuePart Part);
}
