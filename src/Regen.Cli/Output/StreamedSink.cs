using Regen.Streaming;

namespace Regen.Cli.Output;

/// <summary>Keeps from standard output the sides of a comparison that carry none, such as the baseline.</summary>
internal sealed class StreamedSink(IResultSink inner) : IResultSink, IDisposable
{
    public void Publish(SeriesResult result)
    {
        if (ResultJson.IsStreamed(result))
        {
            inner.Publish(result);
        }
        else
        {
            // It carried one while there was no candidate.
            inner.Remove(result.Identity);
        }
    }

    public void Announce(SeriesEvent news) => inner.Announce(news);

    public void Remove(SeriesIdentity series) => inner.Remove(series);

    public void Flush() => inner.Flush();

    public void Dispose() => (inner as IDisposable)?.Dispose();
}
