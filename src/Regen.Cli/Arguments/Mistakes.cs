using System.CommandLine;
using System.CommandLine.Parsing;
using Regen.Connectors;

namespace Regen.Cli.Arguments;

/// <summary>Finds what is wrong with the shape of a command line, and says it in the user's terms.</summary>
internal static class Mistakes
{
    /// <exception cref="UsageException">There is an unknown command or flag, a flag without its value, or a word too many.</exception>
    public static void Check(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        var flags = command.Options.Select(flag => flag.Name).ToArray();

        // The parser takes an unknown flag for the file's name, and a known one for the value that was forgotten.
        var words = parsed.CommandResult.Tokens.Select(token => token.Value).Concat(parsed.UnmatchedTokens).ToArray();
        var flagsEnded = parsed.Tokens.Any(token => token.Type == TokenType.DoubleDash);
        if (!flagsEnded && Array.Find(words, word => word.Length > 1 && word[0] == '-') is { } unknown)
        {
            throw new UsageException(UnknownFlag(unknown.Split('=')[0], parsed, flags));
        }

        foreach (var given in parsed.CommandResult.Children.OfType<OptionResult>().Where(
            given => given.Option.Arity.MinimumNumberOfValues > 0))
        {
            if (given.Tokens.Count < given.IdentifierTokenCount
                || given.Tokens.Any(token => token.Value.Length == 0 || flags.Contains(token.Value)))
            {
                throw new UsageException($"{given.Option.Name} needs a value: {given.Option.Name} {given.Option.HelpName}");
            }

            if (given.Tokens.Count > given.Option.Arity.MaximumNumberOfValues)
            {
                throw new UsageException($"{given.Option.Name} is given more than once.");
            }
        }

        if (parsed.UnmatchedTokens is [var extra, ..])
        {
            throw new UsageException(command is ToolCommand
                ? $"'{extra}' is a word too many{(command.Arguments is [var only] ? $": {command.Name} takes one {only.Name}" : "")}. "
                    + "Put a value that has spaces in quotes."
                : NotOneOf("command", extra, [.. command.Subcommands.Select(each => each.Name)]));
        }

        if (parsed.Errors.Count > 0)
        {
            throw new UsageException(string.Join('\n', parsed.Errors.Select(error => error.Message)));
        }
    }

    /// <summary>Says that a word is none of the names, and lists them.</summary>
    public static string NotOneOf(string kind, string word, string[] names) =>
        $"There is no {kind} '{word}'.{Suggestion(word, names)} The {kind}s are {string.Join(", ", names)}.";

    private static string UnknownFlag(string flag, ParseResult parsed, string[] flags)
    {
        var owners = Tool.Commands().Subcommands
            .Where(other => other.Name != parsed.CommandResult.Command.Name && other.Options.Any(option => option.Name == flag))
            .Select(other => $"'regen {other.Name}'").ToArray();
        return $"{parsed.CommandResult.Command.Name} has no flag {flag}."
            + (owners.Length > 0 ? $" It belongs to {string.Join(" and ", owners)}." : Suggestion(flag, flags));
    }

    private static string Suggestion(string word, string[] names) =>
        Spelling.Nearest(word, names) is { } nearest ? $" Did you mean {nearest}?" : "";
}
