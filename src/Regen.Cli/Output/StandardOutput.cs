using Regen.Streaming;

namespace Regen.Cli.Output;

/// <summary>Chooses how results reach standard output.</summary>
internal static class StandardOutput
{
    /// <param name="shell">Has the stream.</param>
    /// <param name="format">The user's choice.</param>
    /// <param name="updates">Whether results come as the run goes on, and not only at its end.</param>
    /// <param name="conclusion">Gives the verdict at the end, for a format that opens with it; null if the run broke off.</param>
    public static IResultSink Sink(Shell shell, ResultFormat format, bool updates, Func<Conclusion?> conclusion) =>
        new StreamedSink(format switch
        {
            ResultFormat.Json => new JsonSink(shell.Output),
            ResultFormat.Events => new EventSink(shell.Output),
            ResultFormat.Csv => new CsvSink(shell.Output),
            ResultFormat.Markdown => new MarkdownSink(shell.Output, conclusion),
            _ => updates ? new HistorySink(shell) : new TableSink(shell),
        });
}
