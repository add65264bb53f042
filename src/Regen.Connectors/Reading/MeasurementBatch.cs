namespace Regen.Connectors;

/// <summary>Consecutive rows, column by column. The reader reuses it, so it holds until the next read.</summary>
internal sealed class MeasurementBatch(bool keys, bool times, bool states)
{
    public const int Capacity = 8192;

    private readonly double[] _values = new double[Capacity];
    private readonly RowKey[]? _keys = keys ? new RowKey[Capacity] : null;
    private readonly DateTimeOffset[]? _times = times ? new DateTimeOffset[Capacity] : null;
    private readonly double[]? _states = states ? new double[Capacity] : null;

    public int Count { get; set; }

    /// <summary>The values; NaN for one that was skipped, so that its series counts it.</summary>
    public ReadOnlySpan<double> Values => _values.AsSpan(0, Count);

    /// <summary>Each row's key, or empty if there are no keys.</summary>
    public ReadOnlySpan<RowKey> RowKeys => _keys.AsSpan(0, _keys is null ? 0 : Count);

    /// <summary>Each row's time, or empty if no time is read.</summary>
    public ReadOnlySpan<DateTimeOffset> Times => _times.AsSpan(0, _times is null ? 0 : Count);

    /// <summary>Each row's state, or empty without a column to cut on.</summary>
    public ReadOnlySpan<double> States => _states.AsSpan(0, _states is null ? 0 : Count);

    /// <summary>Whether rows may have been lost just before these, as when a file was truncated: open blocks should be discarded.</summary>
    public bool FollowsGap { get; set; }

    /// <summary>How many rows since the last batch were skipped with no key to trust, and so are in no series.</summary>
    public long Strays { get; set; }

    public bool HasTimes => _times is not null;

    public bool IsEmpty => Count == 0 && Strays == 0;

    /// <summary>The name of a row's series; empty if it has none.</summary>
    public string SeriesOf(int row) => _keys?[row].Series ?? "";

    /// <summary>The room left for values, for a caller that fills it and then raises <see cref="Count"/>.</summary>
    public Span<double> Room => _values.AsSpan(Count);

    public void Add(double value, RowKey? key, long ticks, double state)
    {
        _values[Count] = value;
        _keys?[Count] = key!;
        _times?[Count] = new DateTimeOffset(ticks, TimeSpan.Zero);
        _states?[Count] = state;
        Count++;
    }
}
