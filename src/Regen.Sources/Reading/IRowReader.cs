using Regen.Streaming;

namespace Regen.Connectors;

/// <summary>An input that hands out rows in batches, and can carry on from where it stood. A <see cref="FileSource"/> runs one.</summary>
internal interface IRowReader : IDisposable
{
    /// <summary>Raised with the reason when the input is stuck, and with null when it no longer is.</summary>
    event Action<string?>? Waiting;

    /// <summary>The reading options that a resumed run must share.</summary>
    string Fingerprint { get; }

    /// <summary>The name of the series whose rows have no key.</summary>
    string Column { get; }

    /// <summary>The unit of the latest batch's values.</summary>
    string? Unit => null;

    /// <summary>The unit that the name of those values gives.</summary>
    string? ColumnUnit { get; }

    /// <summary>Whether series may measure different things, so that a rule in one unit passes over those in another.</summary>
    bool MixesUnits => false;

    /// <summary>Whether all the rows are there already, rather than arriving.</summary>
    bool IsStored { get; }

    /// <summary>The size of a file.</summary>
    long? Length => null;

    /// <summary>How much of that has been read. Safe to read from any thread.</summary>
    long BytesRead => 0;

    /// <summary>For rows that come at a steady pace: the longest time between two values of a series that is not a gap in it.</summary>
    TimeSpan? LongestPause => null;

    /// <summary>For such rows, once they have all been read: the end of the range of time that was asked for.</summary>
    DateTimeOffset? End => null;

    /// <summary>After a batch that has caught up with the present: a series with no value since this time has gone silent.</summary>
    DateTimeOffset? SilentBefore => null;

    /// <summary>
    /// For a reader with no <see cref="SilentBefore"/>: whether it has had to wait for rows, and so has no backlog left.
    /// Safe to read from any thread.
    /// </summary>
    bool HasCaughtUp => false;

    /// <summary>Whether a series is known to be there, and so is not silent however long it has had no value.</summary>
    bool IsAlive(Series series) => false;

    /// <summary>Whether it asks each series itself, so that one which is not alive is known to be down.</summary>
    bool KnowsWhatIsDown => false;

    /// <summary>Waits for the next batch, which holds until the next call; null at the end.</summary>
    MeasurementBatch? Read(CancellationToken cancellation);

    /// <summary>Where the last batch ended.</summary>
    byte[] Position();

    /// <summary>Carries on from a <see cref="Position"/>. Call it before the first read.</summary>
    void Resume(byte[] position);
}
