using System.Text;
using System.Text.Json;
using Regen.Cli.Terminal;

namespace Regen.Cli.Tests;

/// <summary>Runs the tool inside the test process, which is far quicker than starting one.</summary>
internal static class InProcess
{
    /// <summary>Runs a command line whose arguments hold no spaces.</summary>
    public static Outcome Run(string commandLine, string input = "", TerminalSize? terminal = null) =>
        Run(commandLine.Split(' ', StringSplitOptions.RemoveEmptyEntries), input, terminal);

    /// <summary>Runs to the end, with the given standard input. Output goes to a pipe, unless a terminal's size is given.</summary>
    public static Outcome Run(string[] arguments, string input = "", TerminalSize? terminal = null)
    {
        using StringWriter output = new() { NewLine = "\n" }, error = new() { NewLine = "\n" };
        var shell = new Shell(output, error)
        {
            OpenInput = () => new MemoryStream(Encoding.UTF8.GetBytes(input)),
            OutputIsTerminal = terminal is not null,
            Size = () => terminal ?? TerminalSize.Usual,
        };
        return new Outcome(Tool.Run(arguments, shell), output.ToString(), error.ToString());
    }
}

/// <summary>What a finished run of the tool left behind.</summary>
internal sealed record Outcome(int ExitCode, string Output, string Error)
{
    public string[] Lines => Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    public JsonElement[] Results => [.. Lines.Select(line => JsonElement.Parse(line))];

    /// <summary>Fails the test, with what the tool said, unless it exited with 0.</summary>
    public Outcome Succeeded()
    {
        Assert.True(ExitCode == 0, $"regen exited with {ExitCode}: {Error}");
        return this;
    }
}
