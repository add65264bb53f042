using Regen.Streaming;

namespace Regen.Cli.Output;

/// <summary>Writes each event as a line of JSON, in place of results.</summary>
internal sealed class EventSink(TextWriter output) : IResultSink
{
    public void Publish(SeriesResult result)
    {
    }

    public void Announce(SeriesEvent news)
    {
        if (!news.IsRestored)
        {
            output.WriteLine(EventJson.ToLine(news));
        }
    }

    public void Flush() => output.Flush();
}
