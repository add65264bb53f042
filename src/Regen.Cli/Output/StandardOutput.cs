using Regen.Streaming;

namespace Regen.Cli.Output;

/// <summary>Chooses how results reach standard output.</summary>
internal static class StandardOutput
{
    /// <param name="shell">Has the stream.</param>
    /// <param name="format">The user's choice.</param>
    /// <param name="updates">Whether results come as the run goes on, and not only at its end.</param>
    /// <param name="findings">Has the verdict, for a format that opens with it.</param>
    public static IResultSink Sink(Shell shell, ResultFormat format, bool updates, Findings findings) => new StreamedSink(format switch
    {
        ResultFormat.Json => new JsonSink(shell.Output),
        ResultFormat.Events => new EventSink(shell.Output),
        ResultFormat.Csv => new CsvSink(shell.Output),
        ResultFormat.Markdown => new MarkdownSink(shell.Output, findings),
        _ => updates ? new HistorySink(shell) : new TableSink(shell),
    });
}
