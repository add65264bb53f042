namespace Regen.Streaming;

/// <summary>
/// Somewhere that must get every result and event of a pipeline. A checkpoint is saved only once the sink has taken all that the
/// checkpoint covers, so after a crash the sink may get something again, but misses nothing.
/// </summary>
/// <remarks>
/// Calls never overlap. The pipeline takes no input while a sink is more than 1,024 calls behind, and fails if a sink throws.
/// </remarks>
public interface IMonitorSink
{
    /// <summary>Takes a result.</summary>
    /// <param name="result">The latest result of one series and statistic.</param>
    /// <param name="cancellationToken">Is cancelled if the pipeline fails, or if whoever is completing it gives up waiting.</param>
    ValueTask WriteResultAsync(IntervalEstimate result, CancellationToken cancellationToken);

    /// <summary>Takes the news that a rule has fired or cleared, or that a level has changed. By default, ignores it.</summary>
    ValueTask WriteEventAsync(SeriesEvent news, CancellationToken cancellationToken) => ValueTask.CompletedTask;
}
