using System.Runtime.CompilerServices;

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

    private (bool Keys, bool Times, bool States) Parts => (_keys is not null, _times is not null, _states is not null);

    /// <summary>The name of a row's series; empty if it has none.</summary>
    public string SeriesOf(int row) => _keys?[row].Series ?? "";

    /// <summary>The same rows in another batch: the spare one, if it has the same columns.</summary>
    public MeasurementBatch CopyInto(MeasurementBatch? spare)
    {
        var copy = spare is not null && spare.Parts == Parts ? spare : new MeasurementBatch(Parts.Keys, Parts.Times, Parts.States);
        (copy.Count, copy.Strays, copy.FollowsGap) = (Count, Strays, FollowsGap);
        Values.CopyTo(copy._values);
        RowKeys.CopyTo(copy._keys);
        Times.CopyTo(copy._times);
        States.CopyTo(copy._states);
        return copy;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double value, RowKey? key, long ticks, double state)
    {
        _values[Count] = value;
        if (_keys is not null)
        {
            // Through a span, which need not check the type of what it stores.
            _keys.AsSpan()[Count] = key!;
        }

        _times?[Count] = new DateTimeOffset(ticks, TimeSpan.Zero);
        _states?[Count] = state;
        Count++;
    }
}
