namespace Regen.Streaming;

/// <summary>Somewhere results go: standard output, the web page, a subscriber or a topic.</summary>
internal interface IResultSink
{
    /// <summary>Whether results are piling up unread, so that no more should be made for now.</summary>
    bool IsBackedUp => false;

    /// <summary>Takes the latest result of one series and statistic. It may be held back until <see cref="Flush"/>.</summary>
    void Publish(SeriesResult result);

    /// <summary>
    /// Takes an event as soon as it is decided. No <see cref="Flush"/> need follow. It must not wait, as the input may be held meanwhile.
    /// After a restore, the checkpoint's incidents come this way too, marked <see cref="SeriesEvent.IsRestored"/>.
    /// </summary>
    void Announce(SeriesEvent news)
    {
    }

    /// <summary>Forgets a series that has expired, or has moved to another process.</summary>
    void Remove(SeriesIdentity series)
    {
    }

    /// <summary>Says, once, that the run has caught up with its input: what came before was about the past.</summary>
    void CaughtUp()
    {
    }

    /// <summary>Ends a round of results: passes on all that was held back.</summary>
    void Flush()
    {
    }

    /// <summary>Does a job once every result so far has been passed on: at once, unless the sink has a queue of its own.</summary>
    void AfterResults(Action job)
    {
        Flush();
        job();
    }

    /// <summary>For a sink with a queue of its own: waits, at the end of a run, until the queue is empty.</summary>
    void WaitUntilDelivered()
    {
    }
}
