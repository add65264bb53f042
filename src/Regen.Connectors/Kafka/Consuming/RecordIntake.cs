using Confluent.Kafka;
using Regen.Streaming;

namespace Regen.Connectors.Kafka;

/// <summary>Adds each record to its series, and counts and reports those that hold no usable value.</summary>
/// <param name="run">Where the counts and reports go.</param>
/// <param name="partitions">All that this member holds, to notice a key that is in more than one.</param>
internal sealed class RecordIntake(KafkaRun run, IReadOnlyCollection<PartitionMonitor> partitions)
{
    private const int ReportedAtOnce = 5;

    private static readonly long LatestTimestamp = DateTimeOffset.MaxValue.ToUnixTimeMilliseconds();

    private readonly SeriesNames _names = new();
    private readonly HashSet<string> _remarks = [];
    private readonly int _maxMessageBytes = run.Options.MaxMessageBytes;
    private readonly int _maxKeyBytes = run.Options.MaxKeyBytes;

    /// <exception cref="InputException">The run is strict and the record is unreadable. No series has counted it.</exception>
    public void Add(PartitionMonitor partition, in FetchedRecord record)
    {
        var offset = record.Offset;
        var reading = default(RecordReading);
        Read(partition, record, ref reading);
        if (reading.Remark is not null)
        {
            Remark(partition, offset, reading.Remark);
        }

        if (reading.Kind != RecordKind.Measurement)
        {
            Skip(partition, offset, reading.Kind, reading.Problem);
        }

        if (reading.Kind == RecordKind.Unwanted || reading.SeriesUnknown || !reading.HasKey || SeriesOf(partition, reading.Key) is not { } series)
        {
            return;
        }

        if (reading.Kind != RecordKind.Measurement || !HasUnitOf(series, reading, partition, offset))
        {
            series.Add(double.NaN);
            return;
        }

        ref var observation = ref reading.Observation;
        if (observation.Time is null)
        {
            observation = observation with { Time = TimeOf(record.Timestamp) };
        }

        series.Add(observation);
        (double.IsFinite(observation.Value) && double.IsFinite(observation.State ?? 0) ? run.Health.Observations : run.Health.Skipped).Add();
    }

    private static DateTimeOffset? TimeOf(Timestamp timestamp) =>
        timestamp.Type != TimestampType.NotAvailable && timestamp.UnixTimestampMs >= 0 && timestamp.UnixTimestampMs <= LatestTimestamp
            ? DateTimeOffset.FromUnixTimeMilliseconds(timestamp.UnixTimestampMs)
            : null;

    private static string TooLong(string what, long length, int limit) =>
        $"the {what} has {Excerpt.Count(length)} bytes, and the limit is {Excerpt.Count(limit)}";

    private void Read(PartitionMonitor partition, scoped in FetchedRecord record, ref RecordReading reading)
    {
        var length = (long)record.KeyLength + record.ValueLength;
        if (record.IsTombstone)
        {
            (reading.Kind, reading.Problem) = (RecordKind.Tombstone, "it is a tombstone");
        }
        else if (length > _maxMessageBytes)
        {
            reading.Refuse(TooLong("record", length, _maxMessageBytes), seriesUnknown: true);
        }
        else
        {
            partition.Reader.Read(record.Value, partition.Source.Topic, record.Headers, ref reading);
        }

        var keyLength = reading.Key.Length;
        if (partition.Reader.UsesMessageKey)
        {
            reading.Key = record.Key;
            (reading.HasKey, keyLength) = (true, record.KeyLength);
        }

        if (keyLength > _maxKeyBytes && reading.Kind != RecordKind.Unwanted)
        {
            reading.Refuse(TooLong("key", keyLength, _maxKeyBytes), seriesUnknown: true);
        }
    }

    private void Remark(PartitionMonitor partition, long offset, string remark)
    {
        if (_remarks.Count < ReportedAtOnce && _remarks.Add(remark))
        {
            run.Log.Note($"At {partition}, offset {offset}: {remark}.");
        }
    }

    private Series? SeriesOf(PartitionMonitor partition, ReadOnlySpan<byte> key)
    {
        var before = partition.Series.Count;
        var series = key.IsEmpty ? partition.Series.GetUnkeyed(partition.Reader.DefaultSeries) : partition.Series.Get(_names.Of(key));
        if (series is null)
        {
            run.Refused(partition.ToString());
        }
        else if (partition.Series.Count > before)
        {
            WarnIfSplit(partition, series.Name, key.IsEmpty);
        }

        return series;
    }

    /// <summary>Whether a value agrees with its series' unit, which the first value other than a plain 0 settles.</summary>
    private bool HasUnitOf(Series series, in RecordReading reading, PartitionMonitor partition, long offset)
    {
        var unit = reading.Unit ?? PartitionMonitor.NoUnit;
        if (series.Unit == unit || !double.IsFinite(reading.Observation.Value) || (reading.Unit is null && reading.Observation.Value == 0))
        {
            return true;
        }

        var plain = partition.Reader.UnitOfPlainNumbers;
        if (series.Unit is null || (series.Unit == PartitionMonitor.NoUnit && unit == plain))
        {
            series.Unit = unit;
            return true;
        }

        if (reading.Unit is null && series.Unit == plain)
        {
            return true;
        }

        Skip(partition, offset, RecordKind.Unreadable, $"it has {Describe(unit)}, and the earlier values of its series have {Describe(series.Unit)}");
        return false;

        static string Describe(string unit) => unit == PartitionMonitor.NoUnit ? "no unit" : $"the unit {unit}";
    }

    private void Skip(PartitionMonitor partition, long offset, RecordKind kind, string? problem)
    {
        switch (kind)
        {
            case RecordKind.Unwanted:
                return;
            case RecordKind.Unreadable when run.Options.Strict:
                throw new InputException($"Cannot read {partition}, offset {offset}: {problem}.");
            case RecordKind.Unreadable:
                run.Unreadable++;
                break;
            case RecordKind.Tombstone:
                run.Tombstones++;
                break;
        }

        run.Health.Skipped.Add();
        Report(partition, offset, kind, problem);
    }

    // Apart from Skip, so that records which are merely unwanted do not pay for the closure.
    private void Report(PartitionMonitor partition, long offset, RecordKind kind, string? problem) =>
        run.Log.WarnSometimes(kind.ToString(), () => $"Skipped {partition}, offset {offset}: {problem}.", ReportedAtOnce);

    // Only when the second partition meets the key, which makes it once for each key.
    private void WarnIfSplit(PartitionMonitor partition, string key, bool keyless)
    {
        var others = partitions.Where(other => other != partition && other.Source.Topic == partition.Source.Topic && other.Series.Find(key) is not null);
        if (others.Take(2).ToArray() is [var first])
        {
            var subject = keyless ? "Records with no key are" : $"The key {Excerpt.Of(key)} is";
            run.Log.WarnSometimes(
                "split key",
                () => $"{subject} in partitions {first.Source.Partition.Value} and {partition.Source.Partition.Value} of {partition.Source.Topic}. " +
                    "Kafka keeps order only within a partition, so each partition is a separate series. For one series, send its records with one message key.",
                ReportedAtOnce);
        }
    }
}
