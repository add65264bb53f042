using System.CommandLine;
using System.CommandLine.Help;
using System.Reflection;
using Regen.Cli.Arguments;
using Regen.Cli.Commands;
using Regen.Connectors;

namespace Regen.Cli;

/// <summary>The <c>regen</c> tool: picks the command, and turns whatever goes wrong into a message and an exit code.</summary>
internal static class Tool
{
    private const string Summary =
        "regen watches latencies, errors, queue depths and consumer lag. It pages when they go wrong, gates a release on them, "
        + "and gives each number an honest confidence interval.";

    public static int Run(string[] arguments, Shell shell)
    {
        var help = "regen --help";
        ConfigFile? config = null;
        try
        {
            var parsed = Parse(arguments is ["help", .. var topic] ? [.. topic, "--help"] : arguments);
            if (parsed.CommandResult.Command is ToolCommand command)
            {
                help = $"regen {command.Name} --help";
            }

            if (parsed.Action is not HelpAction && (config = ConfigFile.Of(parsed, shell)) is not null)
            {
                Mistakes.Check(parsed);
                parsed = Parse(config.AddTo(arguments));
            }

            var code = Dispatch(parsed, shell);
            shell.Output.Flush();
            return code;
        }
        catch (Exception e) when (e is UsageException or UnitException)
        {
            Array.ForEach(e.Message.Split('\n'), fault => shell.Note($"regen: {config?.Attribute(fault) ?? fault}"));
            shell.Note($"See '{help}'.");
            return ExitCode.BadUsage;
        }
        catch (Exception e)
        {
            shell.Screen.Clear();
            KeepEarlierResults(shell);
            shell.Note($"regen: {Explain(e)}");
            return ExitCode.Failed;
        }
    }

    public static Command Commands() =>
        Root(new DemoCommand(), new AnalyzeCommand(), new CompareCommand(), new WatchCommand(), new PoolCommand(), new SimulateCommand());

    private static Command Root(params Command[] commands)
    {
        var root =
            new Command("regen", Summary) { new HelpOption("--help", "-h", HelpPage.AllFlag) { Recursive = true }, new VersionOption() };
        Array.ForEach(commands, root.Add);
        return root;
    }

    private static ParseResult Parse(string[] arguments)
    {
        // Declaring the other commands' flags would be a twentieth of a short analysis.
        var root = arguments is ["analyze", ..] ? Root(new AnalyzeCommand()) : Commands();

        // A column may well be called @timestamp, so @ must not stand for a file of arguments.
        return root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
    }

    private static int Dispatch(ParseResult parsed, Shell shell)
    {
        var command = parsed.CommandResult.Command;
        if (parsed.Action is HelpAction || parsed.Tokens.Count == 0)
        {
            new HelpPage(shell, showsAll: parsed.Tokens.Any(token => token.Value == HelpPage.AllFlag)).Write(command);
            return ExitCode.Done;
        }

        Mistakes.Check(parsed);
        if (command is ToolCommand subcommand)
        {
            return subcommand.Run(parsed, shell);
        }

        shell.Output.WriteLine(typeof(Tool).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()?.InformationalVersion);
        return ExitCode.Done;
    }

    private static string Explain(Exception e) => e switch
    {
        AggregateException { InnerException: { } first } => Explain(first),
        LimitExceededException limit => OptionNames.WithFlags(limit),
        RunException or InputException or CheckpointException or IOException or UnauthorizedAccessException => e.Message,
        OutOfMemoryException => "Out of memory. Fewer series (--max-series), blocks (--max-blocks) or statistics need less.",
        _ when Environment.GetEnvironmentVariable("REGEN_TRACE") is { Length: > 0 } => e.ToString(),
        _ => $"Unexpected failure, which is a fault in regen: {e.GetType().Name}: {e.Message}\nSet REGEN_TRACE=1 to see where.",
    };

    private static void KeepEarlierResults(Shell shell)
    {
        try
        {
            shell.Output.Flush();
        }
        catch (IOException)
        {
            // Writing may be the very thing that failed.
        }
    }
}
