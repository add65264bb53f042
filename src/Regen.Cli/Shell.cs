using Regen.Cli.Arguments;
using Regen.Cli.Output;
using Regen.Cli.Terminal;
using Regen.Connectors;
using Regen.Streaming;

namespace Regen.Cli;

/// <summary>
/// All that a command knows of the process around it: streams, terminal, clock and signals.
/// Nothing else touches <see cref="Console"/>, so tests can run any command in their own process.
/// </summary>
internal sealed class Shell(TextWriter output, TextWriter error)
{
    private const int MaxMessageLength = 4000;

    /// <summary>Standard output, for results alone. It is buffered: flush it when a reader should see them.</summary>
    public TextWriter Output { get; set; } = output;

    /// <summary>Standard error. Write to it through <see cref="Note"/>.</summary>
    public TextWriter Error { get; set; } = error;

    /// <summary>The part of the terminal that is redrawn in place.</summary>
    public Screen Screen { get; } = new();

    public Func<Stream> OpenInput { get; init; } = () => Stream.Null;

    public bool InputIsTerminal { get; init; }

    public bool OutputIsTerminal { get; init; }

    public bool ErrorIsTerminal { get; init; }

    /// <summary>Whether the terminal, if there is one, can move its cursor.</summary>
    public bool CanRedraw { get; init; } = true;

    /// <summary>Whether the terminal, if there is one, may be sent colours.</summary>
    public bool AllowsColour { get; init; }

    public Func<TerminalSize> Size { get; init; } = () => TerminalSize.Usual;

    /// <summary>Whether whoever read standard output has gone, as <c>head</c> does.</summary>
    public Func<bool> OutputIsClosed { get; init; } = () => false;

    /// <summary>Until the result is disposed, a request to stop calls the action instead of ending the process.</summary>
    public Func<Action, IDisposable?> OnStopSignal { get; init; } = _ => null;

    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>Times the readers of the streams, who are outside the run and its <see cref="Clock"/>.</summary>
    public TimeProvider StreamClock { get; init; } = TimeProvider.System;

    /// <summary>Blocks until standard output can take a few lines.</summary>
    public Action WaitForOutputRoom { get; init; } = () => { };

    /// <summary>Reads an environment variable.</summary>
    public Func<string, string?> Variable { get; init; } = _ => null;

    /// <summary>Whether results can be shown as a view that is redrawn in place.</summary>
    public bool OutputIsLive => OutputIsTerminal && CanRedraw;

    /// <summary>What a source needs to run in this process.</summary>
    public RunContext NewRun(MonitorOptions monitor, IResultSink sink, CheckpointFile? checkpoint, CancellationToken stop) =>
        new(monitor, sink, NewLog(), Clock, stop)
        {
            Checkpoints = checkpoint,
            CheckpointName = checkpoint is null ? null : $"'{checkpoint.Name}'",
        };

    public RunLog NewLog() =>
        new(message => Note($"regen: {TerminalText.Safe(message)}"), message => Warn(TerminalText.Safe(message)), Clock);

    /// <summary>Writes to standard error, above any live view. Safe from any thread, and for any text.</summary>
    public void Note(string message)
    {
        var lines = OptionNames.WithFlags(message).Split('\n').Select(line => TerminalText.Safe(Shorten(line))).ToArray();
        Screen.WriteAbove(() =>
        {
            try
            {
                foreach (var line in lines)
                {
                    Error.WriteLine(line);
                }

                Error.Flush();
            }
            catch (IOException)
            {
                // Standard error is where this would be reported.
            }
        });
    }

    /// <summary>A <see cref="Note"/> about something that may make the results differ from what the user expects.</summary>
    public void Warn(string message) => Note($"regen: warning: {message}");

    /// <summary>Replaces the live view with lines on standard output.</summary>
    public void Draw(IReadOnlyList<Line> lines)
    {
        if (Output is not QueuedWriter { IsStuck: true })
        {
            Screen.Draw(Output, lines, Size(), AllowsColour);
        }
    }

    /// <summary>Replaces the live view with a line on standard error.</summary>
    public void DrawProgress(Line line) => Screen.Draw(Error, [line], Size(), AllowsColour);

    /// <summary>Writes lines that stay, on standard output.</summary>
    public void Print(IEnumerable<Line> lines)
    {
        foreach (var line in lines)
        {
            line.WriteTo(Output, OutputIsLive && AllowsColour);
            Output.WriteLine();
        }
    }

    private static string Shorten(string line) => line.Length <= MaxMessageLength ? line : line[..MaxMessageLength] + "...";
}
