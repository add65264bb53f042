using System.Runtime.CompilerServices;

namespace Regen.Streaming;

/// <summary>Consecutive rows, column by column. The reader reuses it, so it holds until the next read.</summary>
internal sealed class MeasurementBatch(bool keys, bool times, bool states, bool weights = false, bool outcomes = false)
{
    public const int Capacity = 8192;

    private readonly double[] _values = new double[Capacity];
    private readonly RowKey[]? _keys = keys ? new RowKey[Capacity] : null;
    private readonly DateTimeOffset[]? _times = times ? new DateTimeOffset[Capacity] : null;
    private readonly double[]? _states = states ? new double[Capacity] : null;
    private readonly double[]? _weights = weights ? new double[Capacity] : null;
    private readonly RowOutcome[]? _outcomes = outcomes ? new RowOutcome[Capacity] : null;
    private readonly List<(int Row, long Count)> _strays = [];

    public int Count { get; set; }

    /// <summary>The values; NaN for one that is missing or unreadable, so that its series counts it.</summary>
    public ReadOnlySpan<double> Values => _values.AsSpan(0, Count);

    /// <summary>Each row's key, or empty if there are no keys.</summary>
    public ReadOnlySpan<RowKey> RowKeys => _keys.AsSpan(0, _keys is null ? 0 : Count);

    /// <summary>Each row's time, or empty if no time is read.</summary>
    public ReadOnlySpan<DateTimeOffset> Times => _times.AsSpan(0, _times is null ? 0 : Count);

    /// <summary>Each row's state, or empty without a column to cut on.</summary>
    public ReadOnlySpan<double> States => _states.AsSpan(0, _states is null ? 0 : Count);

    /// <summary>How many times each row counts, or empty if no weight is read.</summary>
    public ReadOnlySpan<double> Weights => _weights.AsSpan(0, _weights is null ? 0 : Count);

    /// <summary>Whether each row is an error, or empty if that is not read.</summary>
    public ReadOnlySpan<RowOutcome> Outcomes => _outcomes.AsSpan(0, _outcomes is null ? 0 : Count);

    /// <summary>Whether rows may have been lost just before these, as when a file was truncated: open blocks should be discarded.</summary>
    public bool FollowsGap { get; set; }

    /// <summary>The rows that were skipped with no key to trust, and so are in no series: how many came before which row.</summary>
    public IReadOnlyList<(int Row, long Count)> Strays => _strays;

    /// <summary>Whether each series should have a row at a steady pace, as in a saved Prometheus reply.</summary>
    public bool IsSteady { get; set; }

    public bool HasKeys => _keys is not null;

    public bool HasTimes => _times is not null;

    public bool IsEmpty => Count == 0 && _strays.Count == 0;

    /// <summary>Whether each row is only a value and perhaps a key.</summary>
    public bool IsBare => _times is null && _states is null && _weights is null && _outcomes is null;

    private (bool Keys, bool Times, bool States, bool Weights, bool Outcomes) Parts =>
        (_keys is not null, _times is not null, _states is not null, _weights is not null, _outcomes is not null);

    /// <summary>All that is known of a row, but its key.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Observation ObservationAt(int row) => new(_values[row])
    {
        Time = _times?[row] is { } time && (time.Ticks != 0 || double.IsNaN(_values[row])) ? time : null,
        State = _states?[row],
        Weight = _weights?[row] ?? 1,
        Outcome = _outcomes?[row] ?? RowOutcome.Success,
    };

    /// <summary>The name of a row's series; empty if it has none.</summary>
    public string SeriesOf(int row) => _keys?[row].Series ?? "";

    /// <summary>The same rows in another batch: the spare one, if it has the same columns.</summary>
    public MeasurementBatch CopyInto(MeasurementBatch? spare)
    {
        var copy = spare is not null && spare.Parts == Parts
            ? spare
            : new MeasurementBatch(Parts.Keys, Parts.Times, Parts.States, Parts.Weights, Parts.Outcomes);
        copy.Clear();
        (copy.Count, copy.FollowsGap, copy.IsSteady) = (Count, FollowsGap, IsSteady);
        copy._strays.AddRange(_strays);
        Values.CopyTo(copy._values);
        RowKeys.CopyTo(copy._keys);
        Times.CopyTo(copy._times);
        States.CopyTo(copy._states);
        Weights.CopyTo(copy._weights);
        Outcomes.CopyTo(copy._outcomes);
        return copy;
    }

    public void Clear()
    {
        Count = 0;
        _strays.Clear();
    }

    /// <summary>Counts rows with no key to trust, after the rows so far.</summary>
    public void AddStrays(long count)
    {
        if (_strays is [.., var last] && last.Row == Count)
        {
            _strays[^1] = (Count, last.Count + count);
        }
        else if (count > 0)
        {
            _strays.Add((Count, count));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double value, RowKey? key, long ticks, double state, double weight = 1, RowOutcome outcome = RowOutcome.Success)
    {
        _values[Count] = value;
        if (_keys is not null)
        {
            // Through a span, which need not check the type of what it stores.
            _keys.AsSpan()[Count] = key!;
        }

        _times?[Count] = new DateTimeOffset(ticks, TimeSpan.Zero);
        _states?[Count] = state;
        _weights?[Count] = weight;
        _outcomes?[Count] = outcome;
        Count++;
    }
}
