namespace Regen.Streaming;

/// <summary>Somewhere results go: standard output in some format, the live table, or the web page.</summary>
internal interface IResultSink
{
    /// <summary>Takes the latest result of one series and statistic. It may be held back until <see cref="Flush"/>.</summary>
    void Publish(SeriesResult result);

    /// <summary>Forgets a series that has expired, or has moved to another process.</summary>
    void Remove(string series, string? topic, int? partition);

    /// <summary>Ends a round of results: passes on all that was held back.</summary>
    void Flush();
}
