using Regen.Streaming;

namespace Regen.Connectors.Kafka;

internal enum RecordKind
{
    /// <summary>A value, which is NaN if the record says that it is missing.</summary>
    Measurement,

    /// <summary>The record is not among those asked for.</summary>
    Unwanted,

    /// <summary>The record is sound, but has no such field. That is a missing value, and may be a misspelt name.</summary>
    Absent,

    Unreadable,

    Tombstone,
}

/// <summary>What one record holds. It is filled in place, since copying it costs as much as parsing a number.</summary>
internal ref struct RecordReading
{
    /// <summary>The record's own time, which is given to the reader.</summary>
    public DateTimeOffset? Timestamp;

    public RecordKind Kind;

    /// <summary>Whether the record has another row.</summary>
    public bool HasMore;

    /// <summary>Its time is the record's own unless it is set here.</summary>
    public Observation Observation;

    public string? Unit;

    /// <summary>Whether the observation's outcome was read, which it may be even if its value was not.</summary>
    public bool HasOutcome;

    /// <summary>What the key fields hold, if any are read.</summary>
    public RowKey? Name;

    /// <summary>Whether <see cref="Key"/> is known, even if it is empty.</summary>
    public bool HasKey;

    public ReadOnlySpan<byte> Key;

    /// <summary>What is wrong, to follow the record's place.</summary>
    public string? Problem;

    /// <summary>Something to tell the user once, whatever becomes of the record.</summary>
    public string? Remark;

    /// <summary>Whether the fault leaves open which series the record belongs to, if any.</summary>
    public bool SeriesUnknown;

    public void Refuse(string problem, bool seriesUnknown = false) =>
        (Kind, Problem, SeriesUnknown) = (RecordKind.Unreadable, problem, seriesUnknown);

    public void RefuseLength(string what, long length, int limit) =>
        Refuse($"the {what} has {Excerpt.Count(length)} bytes, and the limit is {Excerpt.Count(limit)}", seriesUnknown: true);
}
