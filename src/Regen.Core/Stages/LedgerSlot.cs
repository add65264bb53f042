using Regen.Input;
using Regen.State;

namespace Regen;

/// <summary>
/// Holds an engine's <see cref="EpochLedger"/>, which is nearly all of its memory: as objects, or packed into one array that takes
/// half the room or less. A packed ledger is its saved state, if it has had enough values to need one, followed by the batches that
/// have come since. Those are applied when there are enough of them. Results do not depend on batches, and so are the same.
/// </summary>
internal sealed class LedgerSlot(EstimatorOptions options, ulong seed) : IObservationSink
{
    // The fields of a record, besides those of a batch.
    private const int LedgerTag = 10;
    private const int GapTag = 11;
    private const int ClockOffsetTag = 12;

    // The first batches are kept until they take about as much room as a ledger would. One that learns its cut holds them too.
    private const int MostFirstBytes = 4_000;
    private const int MostFirstBytesToLearn = 16_000;

    // Later batches are kept while they fit in the spare room of the array. A value with its time takes about this much.
    private const int BytesPerValue = 16;

    // A larger ledger, such as one with histograms, would gain little and be slow to unpack.
    private const int LargestPacked = 48_000;

    private static readonly (double, double) NoRange = (double.PositiveInfinity, double.NegativeInfinity);

    private EpochLedger? _ledger;
    private PackedLog _log;
    private int _ledgerBytes;
    private long _seen;
    private bool _staysPacked;

    /// <summary>Where the batches come from. It says how far their times are ahead of UTC.</summary>
    public Intake? Source { get; set; }

    public bool IsPacked => _ledger is null && (_staysPacked || _log.Length > 0);

    public long Seen => _ledger?.Segmenter.Seen ?? _seen;

    /// <summary>The range of the values since it was last taken. It is not saved.</summary>
    public (double Lowest, double Highest) Recent { private get; set; } = NoRange;

    private long ClockOffset => Source?.Counts.ClockOffset ?? 0;

    // What can throw (a user's function, a limit) must do so in the call that caused it, and items cannot be saved.
    private bool CanPack => !options.NeedsItems && !options.HasLimit;

    /// <summary>The ledger as objects, from now on.</summary>
    public EpochLedger Open()
    {
        if (_ledger is null)
        {
            (_ledger, _log, _staysPacked) = (Unpack(), default, false);
        }

        return _ledger;
    }

    /// <summary>Keeps the ledger packed from now on, until it is opened or grows large.</summary>
    public void Pack()
    {
        _staysPacked = CanPack;
        if (_staysPacked && _ledger is { } ledger)
        {
            Store(ledger);
        }
    }

    public void Add(in Batch batch)
    {
        if (_staysPacked)
        {
            AddPacked(batch);
        }
        else
        {
            Open().Segmenter.Add(batch);
        }

        (double lowest, double highest) = Recent;
        Scan.Widen(ref lowest, ref highest, batch.Values);
        Recent = (lowest, highest);
    }

    public void DiscardOpenBlock()
    {
        if (_staysPacked && HasRoomFor(values: 1))
        {
            Log(static record => record.Write(GapTag, true));
            return;
        }

        EpochLedger ledger = _staysPacked ? Unpack() : Open();
        ledger.Segmenter.DiscardOpenBlock();
        if (_staysPacked)
        {
            Store(ledger);
        }
    }

    public (double Lowest, double Highest) TakeRecent()
    {
        (var recent, Recent) = (Recent, NoRange);
        return recent;
    }

    /// <summary>After a restore: returns the statistics that start from now. Batches alone serve any statistic.</summary>
    public List<Statistic> Fit()
    {
        if (IsPacked && _ledgerBytes == 0 && CanPack)
        {
            return [];
        }

        List<Statistic> afresh = [];
        (_ledger, _log) = (_ledger ?? Unpack(afresh), default);
        return [.. afresh.Union(_ledger.Fit())];
    }

    /// <summary>Saves or restores the ledger under the tag 4 of the present section, or if it is packed under the tag 40.</summary>
    public void Sync(StateCodec state)
    {
        if (!state.Has(40, IsPacked))
        {
            state.Sync(4, Open());
            return;
        }

        using StateCodec.Section section = state.Open(40);
        _log.Sync(state);
        state.Sync(2, ref _ledgerBytes);
        state.Sync(3, ref _seen);
    }

    private bool HasRoomFor(int values) => BytesPerValue * (values + 2) <= (
        _ledgerBytes > 0 ? _log.Spare : (options.Cut.Learning is null ? MostFirstBytes : MostFirstBytesToLearn) - _log.Length);

    private void AddPacked(in Batch batch)
    {
        if (!HasRoomFor(batch.Length))
        {
            EpochLedger ledger = Unpack();
            ledger.Segmenter.Add(batch);
            Store(ledger);
            return;
        }

        var observations = new ObservationBuffer();
        observations.Add(batch);
        _seen += batch.Length;
        Log(record =>
        {
            observations.Sync(record);
            record.Write(ClockOffsetTag, ClockOffset);
        });
    }

    private void Log(Action<StateWriter> write)
    {
        var record = new StateWriter();
        write(record);
        _log.Add(record.Written.Span);
    }

    private void Store(EpochLedger ledger)
    {
        var record = new StateWriter();
        record.Sync(LedgerTag, ledger);
        if (record.Written.Length > LargestPacked)
        {
            (_ledger, _log, _staysPacked) = (ledger, default, false);
            return;
        }

        _log.Replace(record.Written.Span);
        (_ledger, _ledgerBytes, _seen) = (null, _log.Length, ledger.Segmenter.Seen);
    }

    /// <param name="afresh">After a restore, takes the statistics that the saved ledger did not hold.</param>
    private EpochLedger Unpack(List<Statistic>? afresh = null)
    {
        var ledger = new EpochLedger(options, seed);
        for (int offset = 0; offset < _log.Length;)
        {
            var record = new StateReader(_log.Read(ref offset));
            if (record.Has(LedgerTag))
            {
                record.Sync(LedgerTag, ledger);
                afresh?.AddRange(ledger.Fit());
            }
            else if (record.Has(GapTag))
            {
                ledger.Segmenter.DiscardOpenBlock();
            }
            else
            {
                var observations = new ObservationBuffer();
                observations.Sync(record);
                ledger.Segmenter.ClockOffset = () => record.ReadInt64(ClockOffsetTag);
                ledger.Segmenter.Add(observations.All);
            }
        }

        ledger.Segmenter.ClockOffset = () => ClockOffset;
        return ledger;
    }
}
