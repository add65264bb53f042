using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Regen.Streaming;

namespace Regen.Connectors;

/// <summary>How rows stand in their input. The numbers are saved.</summary>
internal enum InputOrder : byte
{
    OldestFirst = 0,
    NewestFirst = 1,
    Shuffled = 2,
}

/// <summary>
/// Puts rows in order of time through a temporary file. Memory grows only with the keys, and for shuffled rows by 16 bytes a row.
/// </summary>
internal sealed class ReorderedRows : IDisposable
{
    /// <summary>More shuffled rows than this are handed out as they came.</summary>
    public const int MostSorted = 1_000_000;

    private const int MostKeys = 1 << 20;

    private readonly FileStream _file;
    private readonly bool _isNewestFirst;
    private readonly List<RowKey> _keys = [];
    private readonly Dictionary<RowKey, int> _numbers = [];
    private readonly Stored[] _chunk = new Stored[MeasurementBatch.Capacity];
    private List<(long Ticks, int Row)>? _byTime;
    private long _count;

    // Skipped rows have no time, so they travel with the row that followed them. These have been followed by none yet.
    private long _strays;

    public ReorderedRows(InputOrder order)
    {
        (_isNewestFirst, _byTime) = (order == InputOrder.NewestFirst, order == InputOrder.Shuffled ? [] : null);
        _file = new FileStream(Path.GetTempFileName(), FileMode.Open, FileAccess.ReadWrite, FileShare.Delete, 0, FileOptions.DeleteOnClose);
        if (!OperatingSystem.IsWindows())
        {
            File.Delete(_file.Name);   // So that a killed process leaves nothing behind.
        }
    }

    /// <summary>Rows handed out, or passed over because an earlier run had handed them out.</summary>
    public long Delivered { get; private set; }

    /// <summary>Whether the rows were shuffled, and too many to sort.</summary>
    public bool StaysShuffled => !_isNewestFirst && _byTime is null;

    public void Add(MeasurementBatch batch)
    {
        _byTime = _count + batch.Count > MostSorted ? null : _byTime;
        var straysBefore = batch.Strays.ToDictionary();
        for (var i = 0; i < batch.Count; i++, _count++, _strays = 0)
        {
            _strays += straysBefore.GetValueOrDefault(i);
            var (row, key) = (batch.ObservationAt(i), batch.RowKeys.IsEmpty ? -1 : NumberOf(batch.RowKeys[i]));
            _chunk[i] = new Stored(row.Value, row.Time?.UtcTicks ?? 0, row.State ?? 0, row.Weight, key, row.Outcome, _strays);
            _byTime?.Add((_chunk[i].Ticks, (int)_count));
        }

        _strays += straysBefore.GetValueOrDefault(batch.Count);
        _file.Write(MemoryMarshal.AsBytes(_chunk.AsSpan(0, batch.Count)));
    }

    /// <summary>Ends the adding, and passes over the first so many rows. Rows of one time keep their order.</summary>
    public void Finish(long skip)
    {
        _byTime?.Sort();
        Delivered = Math.Min(skip, _count);
    }

    /// <summary>Fills the batch with the oldest rows left; false if there are none.</summary>
    public bool Take(MeasurementBatch batch)
    {
        var rows = _chunk.AsSpan(0, (int)Math.Min(_chunk.Length, _count - Delivered));
        if (_byTime is not null)
        {
            for (var i = 0; i < rows.Length; i++)
            {
                Read(_byTime[(int)Delivered + i].Row, rows.Slice(i, 1));
            }
        }
        else if (_isNewestFirst)
        {
            Read(_count - Delivered - rows.Length, rows);
            rows.Reverse();
        }
        else
        {
            Read(Delivered, rows);
        }

        batch.Clear();
        batch.AddStrays(Delivered == 0 ? _strays : 0);
        foreach (var row in rows)
        {
            batch.AddStrays(row.StraysBefore);
            batch.Add(row.Value, row.Key < 0 ? null : _keys[row.Key], row.Ticks, row.State, row.Weight, row.Outcome);
        }

        Delivered += rows.Length;
        return rows.Length > 0;
    }

    public void Dispose() => _file.Dispose();

    private void Read(long first, Span<Stored> rows)
    {
        _file.Position = first * Unsafe.SizeOf<Stored>();
        _file.ReadExactly(MemoryMarshal.AsBytes(rows));
    }

    private int NumberOf(RowKey key)
    {
        if (_numbers.TryAdd(key, _keys.Count))
        {
            _keys.Add(_keys.Count < MostKeys ? key : throw new InputException(
                $"The rows to put in order have more than {Excerpt.Count(MostKeys)} keys. "
                    + "Check that ReadOptions.Key names the right column."));
        }

        return _numbers[key];
    }

    /// <summary>A row in the temporary file.</summary>
    private readonly record struct Stored(
        double Value, long Ticks, double State, double Weight, int Key, RowOutcome Outcome, long StraysBefore);
}
