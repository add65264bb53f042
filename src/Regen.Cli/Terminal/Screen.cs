namespace Regen.Cli.Terminal;

/// <summary>
/// The last lines of the terminal, redrawn in place. The cursor rests below them and no terminal mode is changed,
/// so a process that is killed leaves the terminal usable. Safe from any thread.
/// </summary>
internal sealed class Screen
{
    // Erasing from the first column of the top line counts as clearing the screen, which some terminals
    // answer by copying it to their scrollback. So the rest is erased from the second column.
    private const string EraseDownwards = "\e[K\e[C\e[J\r";

    private readonly Lock _gate = new();
    private View? _shown;

    /// <summary>Replaces the view. Lines are cut to the terminal, since one that wraps or scrolls could not be erased.</summary>
    public void Draw(TextWriter terminal, IReadOnlyList<Line> lines, TerminalSize size, bool colour)
    {
        var frame = new StringWriter();
        var height = Math.Min(lines.Count, size.Height - 1);
        for (var i = 0; i < height; i++)
        {
            lines[i].WriteTo(frame, colour, size.Width - 1);
            frame.Write("\e[K\n");
        }

        lock (_gate)
        {
            // A terminal that has been resized may have rewrapped the old lines, so their count is no longer known.
            Send(terminal, (_shown is null || _shown.Size == size ? Rewind() : "\e[H") + frame + "\e[J");
            _shown = new View(terminal, frame.ToString(), height, size);
        }
    }

    /// <summary>Takes the view away.</summary>
    public void Clear()
    {
        lock (_gate)
        {
            Erase();
            _shown = null;
        }
    }

    /// <summary>Lifts the view while something else is written and flushed, then puts it back below.</summary>
    public void WriteAbove(Action write)
    {
        lock (_gate)
        {
            Erase();
            write();
            if (_shown is not null)
            {
                Send(_shown.Terminal, _shown.Frame);
            }
        }
    }

    private string Rewind() => _shown is { Height: > 0 } ? $"\r\e[{_shown.Height}A" : "\r";

    private void Erase()
    {
        if (_shown is not null)
        {
            Send(_shown.Terminal, Rewind() + EraseDownwards);
        }
    }

    private static void Send(TextWriter terminal, string text)
    {
        try
        {
            terminal.Write(text);
            terminal.Flush();
        }
        catch (IOException)
        {
            // The terminal has been closed. The run is about to be told so, and still has its state to save.
        }
    }

    private sealed record View(TextWriter Terminal, string Frame, int Height, TerminalSize Size);
}
