using System.Runtime.CompilerServices;
using Regen.Input;

namespace Regen.Streaming;

// Whole batches, as the readers of files, queries and exporters make them.
internal sealed partial class Ingest
{
    /// <summary>A batch of fewer rows is not worth compiling the loop for keys that take turns.</summary>
    private const int RowsForFastLoop = 2048;

    /// <summary>Whether a series may stop part of the way through its rows: at its precision, or at a limit.</summary>
    private readonly bool _mayStop = set.Options.Precision is not null || set.Options.Estimator.HasLimit;

    private (string? Unit, string? ColumnUnit) _units;

    /// <summary>If set, a series is published each time its own timestamps enter a new period of this length.</summary>
    public TimeSpan? EventPeriod { get; set; }

    /// <summary>For rows that come at a steady pace: the longest time between two values of a series that is not a gap in it.</summary>
    public TimeSpan? LongestPause { get; set; }

    /// <summary>Is told of each such gap, and when it ended, before the value that ends it is added.</summary>
    public Action<Series, DateTimeOffset>? OnGap { get; set; }

    /// <summary>Is shown each run of a batch's rows that has gone to a series.</summary>
    public Action<Series, ReadOnlySpan<double>>? RowsAdded { get; set; }

    /// <summary>Gives every series the unit of the batches to come. A column that starts with bare zeros gets its unit late.</summary>
    /// <param name="unit">The unit that the values carry.</param>
    /// <param name="columnUnit">The unit that the name of their column gives.</param>
    public void SetUnits(string? unit, string? columnUnit)
    {
        if (_units != (unit, columnUnit))
        {
            _units = (unit, columnUnit);
            foreach (Series series in set.All)
            {
                GiveUnits(series);
            }
        }
    }

    /// <summary>Adds the rows, and says whether it took them all. It cuts the batch where the series meet their precision.</summary>
    public bool Add(MeasurementBatch batch)
    {
        if (batch.FollowsGap)
        {
            set.DiscardOpenBlocks();
        }

        (int count, int row) = (batch.Count, 0);
        foreach ((int before, long strays) in batch.Strays)
        {
            AddRange(batch, row, before);
            AddStrays(set.IsClosed ? 0 : strays);
            row = before;
        }

        AddRange(batch, row, count);
        return batch.Count == count;
    }

    /// <summary>Tells the series that a range of time has been read to its end, so that those which stopped early pass no gate.</summary>
    public void EndRange(DateTimeOffset end)
    {
        foreach (Series series in set.All)
        {
            series.Decisions?.EndRange(end, LongestPause);
        }
    }

    private void AddRange(MeasurementBatch batch, int row, int stop)
    {
        bool mayUseFastLoop = !batch.RowKeys.IsEmpty && batch.Count >= RowsForFastLoop
            && !_mayStop && RowsAdded is null && EventPeriod is null && LongestPause is null && !batch.IsSteady;
        while (row < Math.Min(stop, batch.Count))
        {
            // A result that falls due among these rows states the share that was lost, and so needs an exact count of the rest.
            int limit = Lost.Any && (set.Options.Refresh.IsCounted || EventPeriod is not null) ? row + 1 : stop;
            int end = mayUseFastLoop ? AddToKnownSeries(batch, row, limit) : row;
            if (end > row)
            {
                Count(end - row, CountUsable(batch.Values[row..end]));
            }

            row = end > row ? end : AddRunOfOneKey(batch, row, limit);
        }
    }

    /// <summary>Adds rows one by one, as suits keys that take turns, up to one whose series must be looked up. Returns that row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int AddToKnownSeries(MeasurementBatch batch, int row, int limit)
    {
        ReadOnlySpan<RowKey> keys = batch.RowKeys[..limit];
        ReadOnlySpan<double> values = batch.Values;
        bool isBare = batch.IsBare;
        for (; row < keys.Length && keys[row].Destination is { IsExpired: false } series; row++)
        {
            if (isBare)
            {
                series.Add(values[row]);
            }
            else
            {
                series.Add(batch.ObservationAt(row));
            }
        }

        return row;
    }

    private static int CountUsable(ReadOnlySpan<double> values)
    {
        // Most runs of rows miss nothing, which is quicker to see than to count.
        int usable = values.Length;
        foreach (double value in values.Length > 1 && Scan.AllFinite(values) ? [] : values)
        {
            usable -= double.IsNaN(value) ? 1 : 0;
        }

        return usable;
    }

    /// <summary>Adds a row and those after it that have the same key. Returns the row that follows them.</summary>
    private int AddRunOfOneKey(MeasurementBatch batch, int start, int limit)
    {
        // The reader gives equal keys as one object, so a run of rows costs one look-up.
        ReadOnlySpan<RowKey> keys = batch.RowKeys;
        RowKey? key = keys.IsEmpty ? null : keys[start];
        int end = keys.IsEmpty ? limit : start + 1;
        while (end < limit && ReferenceEquals(keys[end], key))
        {
            end++;
        }

        if ((key?.Destination is { IsExpired: false } known ? known : FindAndRemember(key, end - start)) is not { } series)
        {
            return end;
        }

        long receivedBefore = _mayStop ? series.Received : 0;
        AddRows(series, batch, start, end);
        int endOfTaken = _mayStop ? start + (int)(series.Received - receivedBefore) : end;
        if (_mayStop && set.IsClosed)
        {
            batch.Count = end = endOfTaken;
        }

        RowsAdded?.Invoke(series, batch.Values[start..end]);
        Count(end - start, CountUsable(batch.Values[start..endOfTaken]));
        return end;
    }

    private Series? FindAndRemember(RowKey? key, int rows)
    {
        if (Find(key, rows) is not { } series)
        {
            return null;
        }

        GiveUnits(series);
        series.ColumnUnit = key?.ColumnUnit ?? series.ColumnUnit;
        key?.Destination = set.Groups is null ? series : null;
        series.ReaderKey = key;
        return series;
    }

    private void GiveUnits(Series series) => (series.Unit, series.ColumnUnit) = (_units.Unit ?? series.Unit, _units.ColumnUnit);

    private void AddRows(Series series, MeasurementBatch batch, int start, int end)
    {
        if (batch.IsBare && end - start == 1)
        {
            series.Add(batch.Values[start]);
        }
        else if (batch.IsBare)
        {
            series.Add(batch.Values[start..end]);
        }
        else
        {
            bool followsTime = batch.HasTimes && (EventPeriod ?? LongestPause) is not null;
            for (int row = start; row < end; row++)
            {
                if (followsTime && double.IsFinite(batch.Values[row]))
                {
                    AdvanceTo(series, batch.Times[row]);
                }

                if (batch.IsSteady || (followsTime && LongestPause is not null))
                {
                    series.SaveBeforeChange();
                    series.Decisions?.Points.Add(series.Estimator.Seen, batch.Times[row], LongestPause);
                }

                series.Add(batch.ObservationAt(row));
            }
        }
    }

    /// <summary>Does what falls due, by the data's own time, between a series' latest value and its next.</summary>
    public void AdvanceTo(Series series, DateTimeOffset time)
    {
        DateTimeOffset? latest = series.Estimator.LatestTime;
        if (EventPeriod is { Ticks: var period } && time.UtcTicks / period > latest?.UtcTicks / period && series.HasNews)
        {
            series.Publish();
        }

        if (time - latest > LongestPause)
        {
            // What happened in a gap is unknown, so the block that was open is no whole cycle.
            OnGap?.Invoke(series, time);
            series.DiscardOpenBlock();
        }
    }
}
