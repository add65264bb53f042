using System.Runtime.CompilerServices;
using Regen.Input;
using Regen.Streaming;

namespace Regen.Connectors;

/// <summary>Hands the rows of each batch to their series, and keeps the run's counts. Not thread-safe.</summary>
internal sealed class Feed(SeriesSet set, IRowReader reader)
{
    private readonly TimeSpan? _longestPause = reader.LongestPause;
    private bool _hasSeenGap;

    /// <summary>Whether a series may stop part of the way through its rows: at its precision, or at a limit.</summary>
    private readonly bool _mayStop = set.Options.Precision is not null || set.HasLimit;

    private (string? Unit, string? ColumnUnit) _units;

    /// <summary>If set, a series is published each time its own timestamps enter a new period of this length.</summary>
    public TimeSpan? EventPeriod { get; init; }

    /// <summary>Called with each key that the cap on series turns away.</summary>
    public required Action<string> Refused { get; init; }

    /// <summary>Is shown each run of rows that has gone to a series.</summary>
    public Action<Series, ReadOnlySpan<double>>? RowsAdded { get; set; }

    /// <summary>
    /// Adds the rows, and says whether it took them all. Once the series have met their precision, it cuts the batch there.
    /// </summary>
    public bool Add(MeasurementBatch batch)
    {
        if (batch.FollowsGap)
        {
            set.DiscardOpenBlocks();
        }

        var keys = batch.RowKeys;
        var values = batch.Values;
        var isBare = batch.Times.IsEmpty && batch.States.IsEmpty;
        var (unit, columnUnit, count) = (reader.Unit, reader.ColumnUnit, batch.Count);
        if (_units != (unit, columnUnit))
        {
            // A column that starts with bare zeros gets its unit late.
            _units = (unit, columnUnit);
            foreach (var series in set.All)
            {
                (series.Unit, series.ColumnUnit) = (unit ?? series.Unit, columnUnit);
            }
        }

        long usable = 0, skipped = batch.Strays;
        var needsNoCare = !keys.IsEmpty && count >= RowReader.LinesBeforeBulk && batch.States.IsEmpty
            && !_mayStop && RowsAdded is null && EventPeriod is null && _longestPause is null;
        for (int start = 0, end; start < batch.Count; start = end)
        {
            if (needsNoCare && (end = AddToKnownSeries(batch, start)) > start)
            {
                var missing = CountSkipped(values[start..end]);
                (usable, skipped) = (usable + end - start - missing, skipped + missing);
                continue;
            }

            // The reader gives equal keys as one object, so a run of rows costs one look-up and goes in as a span.
            var key = keys.IsEmpty ? null : keys[start];
            end = keys.IsEmpty ? batch.Count : start + 1;
            while (end < batch.Count && ReferenceEquals(keys[end], key))
            {
                end++;
            }

            if ((key?.Destination is { IsExpired: false } known ? known : Find(key, unit, columnUnit)) is not { } series)
            {
                set.Health.RefusedKeys.Add(end - start - 1); // The set has counted the first.
                Refused(key?.Series ?? reader.Column);
                continue;
            }

            var received = _mayStop ? series.Received : 0;
            if (end - start == 1 && isBare)
            {
                series.Add(values[start]);
            }
            else
            {
                Add(series, batch, start, end);
            }

            var last = _mayStop ? start + (int)(series.Received - received) : end;
            if (_mayStop && set.IsClosed)
            {
                batch.Count = end = last;
            }

            RowsAdded?.Invoke(series, values[start..end]);
            var taken = last - start - CountSkipped(values[start..last]);
            usable += taken;
            skipped += end - start - taken;
        }

        if (reader.SilentBefore is { } silentBefore)
        {
            foreach (var series in set.All.Where(series => series.Estimator.LatestTime < silentBefore))
            {
                set.MarkOverdue(series);
            }
        }

        set.Health.Observations.Add(usable);
        set.Health.Skipped.Add(skipped);
        return batch.Count == count;
    }

    /// <summary>What happened in a gap is unknown, so the block that was open is no whole cycle.</summary>
    private void MarkGap(Series series, DateTimeOffset end)
    {
        if (!_hasSeenGap)
        {
            _hasSeenGap = true;
            set.Log.Warn($"{Excerpt.Of(series.Name)} has no value between {series.Estimator.LatestTime?.UtcDateTime:u} and {end.UtcDateTime:u}. "
                + "No block spans a gap. Further gaps are not reported.");
        }

        series.Estimator.DiscardOpenBlock();
    }

    /// <summary>Adds rows one by one, as suits keys that take turns, up to one whose series must be looked up. Returns that row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int AddToKnownSeries(MeasurementBatch batch, int row)
    {
        var keys = batch.RowKeys;
        var values = batch.Values;
        var times = batch.Times;
        for (; row < keys.Length && keys[row].Destination is { IsExpired: false } series; row++)
        {
            if (times.IsEmpty)
            {
                series.Add(values[row]);
            }
            else
            {
                series.Add(new Observation(values[row]) { Time = times[row] });
            }
        }

        return row;
    }

    private static int CountSkipped(ReadOnlySpan<double> values)
    {
        // Most runs of rows have none, which shows sooner than their count.
        var count = 0;
        foreach (var value in values.Length > 1 && Scan.AllFinite(values) ? [] : values)
        {
            count += double.IsNaN(value) ? 1 : 0;
        }

        return count;
    }

    /// <summary>Looks a key up, and has it remember its series.</summary>
    private Series? Find(RowKey? key, string? unit, string? columnUnit)
    {
        if (SeriesOf(key) is not { } series)
        {
            return null;
        }

        (series.Unit, series.ColumnUnit) = (unit ?? series.Unit, columnUnit);
        key?.Destination = set.Groups is null ? series : null;
        return series;
    }

    private Series? SeriesOf(RowKey? key) =>
        set.Groups is { } groups && key is { By: not null } or { Run: not null }
            ? groups.Get(key.Series.Length > 0 ? key.Series : reader.Column, key.Labels, key.By, key.Run)
        : key is { Series.Length: > 0 } ? set.Get(key.Series, key.Labels)
        : set.GetUnkeyed(reader.Column);

    private void Add(Series series, MeasurementBatch batch, int start, int end)
    {
        var values = batch.Values;
        var times = batch.Times;
        var states = batch.States;
        if (times.IsEmpty && states.IsEmpty)
        {
            series.Add(values[start..end]);
            return;
        }

        for (var row = start; row < end; row++)
        {
            if (EventPeriod is { Ticks: var period } && !times.IsEmpty && double.IsFinite(values[row])
                && times[row].UtcTicks / period > series.Estimator.LatestTime?.UtcTicks / period && series.HasNews)
            {
                series.Publish();
            }

            if (_longestPause is { } pause && double.IsFinite(values[row]) && times[row] - series.Estimator.LatestTime > pause)
            {
                MarkGap(series, times[row]);
            }

            series.Add(
                new Observation(values[row]) { Time = times.IsEmpty ? null : times[row], State = states.IsEmpty ? null : states[row] });
        }
    }
}
