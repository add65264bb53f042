namespace Regen.Input;

/// <summary>Takes the usable observations of a series, in order.</summary>
internal interface IObservationSink
{
    /// <summary>The observations taken so far.</summary>
    long Seen { get; }

    /// <summary>Takes at most <see cref="Batch.Longest"/> observations.</summary>
    void Add(in Batch batch);

    /// <summary>Observations were lost here.</summary>
    void DiscardOpenBlock();
}
