using Regen.Streaming;

namespace Regen.Connectors.Kafka;

/// <summary>Adds each record to its series, and counts and reports those that hold no usable value.</summary>
/// <param name="run">Where the counts and reports go.</param>
/// <param name="monitors">All that this member holds, to notice a key that is in more than one partition.</param>
internal sealed class RecordIntake(KafkaRun run, IReadOnlyCollection<PartitionMonitor> monitors)
{
    private const int ReportedAtOnce = 5;

    private readonly SeriesNames _names = new();
    private readonly HashSet<string> _remarks = [];
    private readonly int _maxMessageBytes = run.Options.MaxMessageBytes;
    private readonly int _maxKeyBytes = run.Options.MaxKeyBytes;
    private readonly bool _noKey = run.Options.NoKey;

    // Once a row of a record has been counted, stopping before that record would count the row again at the next run.
    private bool _mayStop;

    /// <summary>Counts a record, and moves its cursor past it.</summary>
    /// <exception cref="InputException">The run is strict and the record is unreadable. No series has counted it.</exception>
    public void Add(PartitionCursor cursor, in FetchedRecord record)
    {
        if (run.CheckPrecision(monitors))
        {
            return;
        }

        var reading = new RecordReading { Timestamp = record.Time };
        _mayStop = run.Options.Strict;
        Read(cursor, record, ref reading);
        if (reading.HasMore && _mayStop)
        {
            CheckEveryRow(cursor, record, ref reading);
        }

        Count(cursor, record, ref reading);
        for (_mayStop = false; reading.HasMore;)
        {
            reading = new RecordReading { Timestamp = record.Time };
            cursor.Monitor.Reader.ReadNext(ref reading);
            Count(cursor, record, ref reading);
        }

        cursor.Next = record.Offset + 1;
    }

    private void Read(PartitionCursor cursor, scoped in FetchedRecord record, ref RecordReading reading)
    {
        var length = (long)record.KeyLength + record.ValueLength;
        if (record.IsTombstone)
        {
            (reading.Kind, reading.Problem) = (RecordKind.Tombstone, "it is a tombstone");
        }
        else if (length > _maxMessageBytes)
        {
            reading.RefuseLength("record", length, _maxMessageBytes);
        }
        else
        {
            cursor.Monitor.Reader.Read(record.Value, cursor.Source.Topic, record.Headers, ref reading);
        }
    }

    /// <summary>Leaves the reading at the record's first unreadable row, or else at its first.</summary>
    private void CheckEveryRow(PartitionCursor cursor, scoped in FetchedRecord record, ref RecordReading reading)
    {
        while (reading is { HasMore: true, Kind: not RecordKind.Unreadable })
        {
            reading = new RecordReading { Timestamp = record.Time };
            cursor.Monitor.Reader.ReadNext(ref reading);
        }

        if (reading.Kind != RecordKind.Unreadable)
        {
            reading = new RecordReading { Timestamp = record.Time };
            Read(cursor, record, ref reading);
        }
    }

    private void Count(PartitionCursor cursor, scoped in FetchedRecord record, ref RecordReading reading)
    {
        var (offset, keyLength) = (record.Offset, reading.Key.Length);
        if (cursor.Monitor.Reader.UsesMessageKey)
        {
            reading.Key = _noKey ? [] : record.Key;
            (reading.HasKey, keyLength) = (true, _noKey ? 0 : record.KeyLength);
        }

        if (keyLength > _maxKeyBytes && reading.Kind != RecordKind.Unwanted)
        {
            reading.RefuseLength("key", keyLength, _maxKeyBytes);
        }

        if (reading.Remark is { } remark && _remarks.Count < ReportedAtOnce && _remarks.Add(remark))
        {
            run.Log.Note($"At {cursor}, offset {offset}: {remark}.");
        }

        if (reading.Kind != RecordKind.Measurement)
        {
            Skip(cursor, offset, reading.Kind, reading.Problem);
        }

        if (reading.Kind == RecordKind.Unwanted)
        {
            return;
        }

        var ingest = cursor.Monitor.Series.Ingest;
        if (reading.SeriesUnknown || (!reading.HasKey && reading.Name is null))
        {
            ingest.AddStrays(1);
            return;
        }

        if (SeriesOf(cursor.Monitor, reading) is not { } series)
        {
            return;
        }

        ref var observation = ref reading.Observation;
        if (observation.Time is null)
        {
            observation = observation with { Time = reading.Timestamp };
        }

        if (reading.Kind == RecordKind.Measurement && HasUnitOf(series, reading, cursor, offset))
        {
            series.ColumnUnit = cursor.Monitor.Reader.UnitOfPlainNumbers;
        }
        else
        {
            var outcome = reading.HasOutcome ? observation.Outcome : RowOutcome.Unknown;
            observation = observation with { Value = double.NaN, Outcome = outcome };
        }

        ingest.Add(series, observation);
    }

    private Series? SeriesOf(PartitionMonitor monitor, in RecordReading reading)
    {
        var (set, before, refusedBefore) = (monitor.Series, monitor.Series.Count, monitor.Series.Refused);
        set.Ingest.UnkeyedName = monitor.Reader.DefaultSeries;
        var isByText = !reading.Key.IsEmpty && (set.Groups is null || reading.Name is null);
        var series = isByText ? set.Ingest.Find(_names.Of(reading.Key)) : set.Ingest.Find(reading.Name);
        var isByMessageKey = !reading.Key.IsEmpty && monitor.Reader.UsesMessageKey;
        if (isByMessageKey && !run.Keys.IsSettled)
        {
            run.Keys.Add(isNew: series is null || set.Count > before);
        }

        if (set.Refused > refusedBefore)
        {
            Refuse(monitor, isByMessageKey);
        }
        else if (series is not null && set.Count > before)
        {
            WarnIfSplit(monitor, series);
        }

        return series;
    }

    private void Refuse(PartitionMonitor monitor, bool isByMessageKey) =>
        run.Refused(
            monitor.Series,
            monitor,
            isByMessageKey
                ? "If message keys are ids, use KafkaOptions.MergePartitions with KafkaOptions.NoKey or KafkaSource.Key"
                : $"See {monitor.Series.LimitOption}");

    /// <summary>Whether a value agrees with its series' unit, which the first value other than a plain 0 settles.</summary>
    private bool HasUnitOf(Series series, in RecordReading reading, PartitionCursor cursor, long offset)
    {
        var unit = reading.Unit ?? PartitionMonitor.NoUnit;
        if (series.Unit == unit || !double.IsFinite(reading.Observation.Value) || (reading.Unit is null && reading.Observation.Value == 0))
        {
            return true;
        }

        var plain = cursor.Monitor.Reader.UnitOfPlainNumbers;
        if (series.Unit is null || (series.Unit == PartitionMonitor.NoUnit && unit == plain))
        {
            series.Unit = unit;
            return true;
        }

        if (reading.Unit is null && series.Unit == plain)
        {
            return true;
        }

        Skip(cursor, offset, RecordKind.Unreadable, $"it has {Describe(unit)}, " +
            $"and the earlier values of its series have {Describe(series.Unit)}");
        return false;

        static string Describe(string unit) => unit == PartitionMonitor.NoUnit ? "no unit" : $"the unit {unit}";
    }

    private void Skip(PartitionCursor cursor, long offset, RecordKind kind, string? problem)
    {
        switch (kind)
        {
            case RecordKind.Unwanted:
                return;
            case RecordKind.Unreadable when _mayStop:
                throw new InputException($"Cannot read {cursor}, offset {offset}: {problem}.");
            case RecordKind.Unreadable:
                run.Unreadable++;
                break;
            case RecordKind.Tombstone:
                run.Tombstones++;
                break;
        }

        Report(cursor, offset, kind, problem);
    }

    // Apart from Skip, so that records which are merely unwanted do not pay for the closure.
    private void Report(PartitionCursor cursor, long offset, RecordKind kind, string? problem) =>
        run.Log.WarnSometimes(kind.ToString(), () => $"Skipped {cursor}, offset {offset}: {problem}.", ReportedAtOnce);

    // Only when the second partition meets the key, which makes it once for each key.
    private void WarnIfSplit(PartitionMonitor monitor, Series series)
    {
        var others = monitors.Where(
            other => other != monitor && other.Source.Topic == monitor.Source.Topic && other.Series.Find(series.Key) is not null);
        if (others.Take(2).ToArray() is [var first])
        {
            var subject = series.Key.Length == 0 ? "Records with no key are" : $"The key {Excerpt.Of(series.Key)} is";
            run.Log.WarnSometimes(
                "split key",
                () => $"{subject} in partitions {first.Source.Partition.Value} and {monitor.Source.Partition.Value} of "
                    + $"{monitor.Source.Topic}. Kafka keeps order only within a partition, so each partition is a separate series. "
                    + "For one series, add KafkaOptions.MergePartitions.",
                ReportedAtOnce);
        }
    }
}
