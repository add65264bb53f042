using Confluent.Kafka;

namespace Regen.Connectors.Kafka;

/// <summary>Turns the records of one partition into measurements.</summary>
/// <remarks>
/// A replay must give the same measurements, so whatever a reader learns from earlier records goes in <see cref="Memo"/>.
/// </remarks>
internal abstract class RecordReader
{
    /// <summary>Saved with each checkpoint, and set again before a replay.</summary>
    public virtual string Memo { get; set; } = "";

    /// <summary>Whether the series is named by the message key, and not by something in the value.</summary>
    public abstract bool UsesMessageKey { get; }

    /// <summary>Whether a record's time is in its value.</summary>
    public virtual bool HasOwnTime => false;

    /// <summary>The unit that values without one are known to be in, as in a field named <c>wait_ms</c>.</summary>
    public virtual string? UnitOfPlainNumbers => null;

    /// <summary>The series of a record that has no key.</summary>
    public virtual string DefaultSeries => "value";

    /// <summary>Fills an empty reading from a value, which is not a tombstone. Bad input is a kind of reading, not an exception.</summary>
    public abstract void Read(ReadOnlySpan<byte> value, string topic, Headers? headers, ref RecordReading reading);

    /// <summary>Fills an empty reading from the next row of the same record, after one that <see cref="RecordReading.HasMore"/>.</summary>
    public virtual bool ReadNext(ref RecordReading reading) => false;

    /// <summary>
    /// The ticks by which to merge a record, if <see cref="HasOwnTime"/>; null if it has none. Nothing is learned from it.
    /// </summary>
    public virtual long? TimeOf(ReadOnlySpan<byte> value, DateTimeOffset? timestamp) => null;
}
