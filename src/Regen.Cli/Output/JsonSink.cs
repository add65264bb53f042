using System.Text;
using Regen.Streaming;

namespace Regen.Cli.Output;

/// <summary>Writes each result as a line of JSON.</summary>
internal sealed class JsonSink(TextWriter output) : IResultSink
{
    public void Publish(SeriesResult result) => output.WriteLine(Encoding.UTF8.GetString(ResultJson.ToUtf8(result)));

    public void Flush() => output.Flush();
}
