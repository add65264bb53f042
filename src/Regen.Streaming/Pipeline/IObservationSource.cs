namespace Regen.Streaming;

/// <summary>
/// An input that can be read again from a position, such as a log or a table. A pipeline saves that position together with its
/// state, so each observation counts exactly once, however often the process is killed.
/// </summary>
public interface IObservationSource
{
    /// <summary>Gives the batches that follow a position, until the input ends or the token is cancelled.</summary>
    /// <param name="position">That of the last batch which the pipeline has counted; null if there is none.</param>
    /// <param name="cancellationToken">Asks the source to stop.</param>
    IAsyncEnumerable<SourceBatch> ReadAsync(string? position, CancellationToken cancellationToken);

    /// <summary>
    /// Says that a stored checkpoint covers everything up to a position, which the source may now delete or acknowledge.
    /// It may be called on any thread, and also after reading has ended.
    /// </summary>
    void OnSaved(string position)
    {
    }
}
