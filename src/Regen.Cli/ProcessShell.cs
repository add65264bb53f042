using System.Text;
using Microsoft.Win32.SafeHandles;
using Regen.Cli.Terminal;

namespace Regen.Cli;

/// <summary>Makes the <see cref="Shell"/> of the real process.</summary>
internal static class ProcessShell
{
    public static Shell Create()
    {
        bool outputIsTerminal = !Console.IsOutputRedirected, errorIsTerminal = !Console.IsErrorRedirected;
        var utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        var canRedraw = Environment.GetEnvironmentVariable("TERM") != "dumb";
        if (OperatingSystem.IsWindows() && (outputIsTerminal || errorIsTerminal))
        {
            Console.OutputEncoding = utf8;
            canRedraw = EnableWindowsEscapeCodes(outputIsTerminal ? Console.Out : Console.Error);
        }

        return new Shell(
            new StreamWriter(Console.OpenStandardOutput(), utf8, 1 << 15) { NewLine = "\n" },
            new StreamWriter(Console.OpenStandardError(), utf8) { NewLine = "\n" })
        {
            OpenInput = OpenInput,
            Variable = Environment.GetEnvironmentVariable,
            InputIsTerminal = !Console.IsInputRedirected,
            OutputIsTerminal = outputIsTerminal,
            ErrorIsTerminal = errorIsTerminal,
            CanRedraw = canRedraw,
            AllowsColour = string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR")),
            Size = () => Unix.SizeOfTerminal(outputIsTerminal ? Unix.Output : Unix.Error) ?? ConsoleSize(),
            OutputIsClosed = Unix.OutputIsClosed,
            WaitForOutputRoom = Unix.WaitForOutputRoom,
            OnStopSignal = stop => new StopSignals(stop),
        };
    }

    // After `< file`, standard input has a length and can be read again, which the console's own stream would hide.
    private static Stream OpenInput()
    {
        if (Unix.IsMissing(Unix.Input))
        {
            throw new RunException("Standard input is closed. Name a file, or pipe data in.");
        }

        if (!OperatingSystem.IsWindows() && Console.IsInputRedirected)
        {
            var file = new FileStream(new SafeFileHandle(Unix.Input, ownsHandle: false), FileAccess.Read, bufferSize: 0);
            if (file is { CanSeek: true, Position: 0 })
            {
                return file;
            }

            file.Dispose();
        }

        return Console.OpenStandardInput();
    }

    // Spectre.Console switches them on while it detects them. A method of its own keeps that assembly unloaded elsewhere.
    private static bool EnableWindowsEscapeCodes(TextWriter terminal) => Spectre.Console.AnsiCapabilities.Create(terminal).Ansi;

    private static TerminalSize ConsoleSize()
    {
        try
        {
            var size = new TerminalSize(Console.WindowWidth, Console.WindowHeight);
            return size is { Width: > 0, Height: > 0 } ? size : TerminalSize.Usual;
        }
        catch (IOException)
        {
            return TerminalSize.Usual;
        }
    }
}
