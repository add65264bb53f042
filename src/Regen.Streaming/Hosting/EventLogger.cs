using Microsoft.Extensions.Logging;

namespace Regen.Streaming;

/// <summary>Writes a host's results and events to its log. What an earlier run logged is not logged again.</summary>
internal sealed class EventLogger(ILogger logger) : IResultSink
{
    public void Publish(SeriesResult result) => logger.Result(result.Estimate);

    public void Announce(SeriesEvent news)
    {
        switch (news)
        {
            case { IsRestored: true }:
                break;
            case { Kind: SeriesEventKind.Fired, Rule: { } rule }:
                logger.AlertFired(rule, news.Series, news.Reason, news.Id);
                break;
            case { Kind: SeriesEventKind.Cleared, Rule: { } rule }:
                logger.AlertCleared(rule, news.Series, news.Reason, news.Id);
                break;
            default:
                logger.Changed(news.Series, news.Seen, news.Reason);
                break;
        }
    }
}
