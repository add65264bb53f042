using System.CommandLine;
using Regen.Cli.Terminal;

namespace Regen.Cli.Arguments;

/// <summary>Writes the help. The parser's own page can neither group flags nor show examples.</summary>
internal sealed class HelpPage(Shell shell, bool showsAll)
{
    public const string AllFlag = "--help-all";

    private const int MaxTermWidth = 26;

    private readonly int _width = shell.OutputIsTerminal ? Math.Clamp(shell.Size().Width - 1, 40, 110) : 100;
    private readonly List<Line> _lines = [];

    public void Write(Command command)
    {
        Paragraph(command.Description ?? "");
        if (command is ToolCommand subcommand)
        {
            Describe(subcommand);
        }
        else
        {
            Introduce(command);
        }

        shell.Print(_lines);
    }

    private void Introduce(Command root)
    {
        Heading("Usage");
        _lines.Add(new Line("  regen COMMAND [flags]"));
        List("Commands", root.Subcommands.Select(command => new HelpEntry(command.Name, command.Description ?? "")));
        Examples(
        [
            new("regen demo", "See what the tool is for, in ten seconds"),
            new("regen simulate mm1 | regen analyze", "Make up a queue's waiting times, and estimate their mean"),
            new("regen analyze latency.csv --stat mean,p99", "Put intervals on your own measurements"),
            new("regen watch app.jsonl --follow --value ms --alert 'p95>200ms' --notify URL", "Get a message when a service is slow"),
            new("regen analyze --help", "List a command's common flags"),
        ]);
        List("Flags",
        [
            new("-h, --help", "Show the help of the tool or of a command."),
            new(AllFlag, "Show a command's help with every flag."),
            new("--version", "Show the version."),
        ]);
        List("Exit codes",
        [
            new("0", "Done."),
            new("1", "Bad input, or the run failed."),
            new("2", "Bad usage."),
            new("3", "An alert is firing at the end of analyze, a requirement failed, or a candidate is worse."),
            new("4", "A rule, requirement, comparison or precision is undecided."),
        ]);
    }

    private void Describe(ToolCommand command)
    {
        _lines.Add(new Line());
        Paragraph(command.Details);
        Heading("Usage");
        _lines.Add(
            new Line($"  regen {command.Name} {string.Concat(command.Arguments.Select(argument => argument.HelpName + " "))}[flags]"));
        Examples(command.Examples);
        if (command.Choices.Any())
        {
            List($"{command.Arguments[0].HelpName} is one of", command.Choices);
        }

        if (showsAll || command.CommonFlags.Length == 0)
        {
            foreach (var group in command.Groups)
            {
                List(group.Title, group.Flags.Where(flag => !flag.Hidden).Select(EntryOf));
            }
        }
        else
        {
            List("Common flags", command.CommonFlags.Select(name => EntryOf(command.Options.Single(flag => flag.Name == name))));
            _lines.AddRange([new Line(), new Line($"See 'regen {command.Name} {AllFlag}' for every flag.")]);
        }
    }

    private static HelpEntry EntryOf(Option flag) => new(Spelling(flag), flag.Description ?? "");

    private static string Spelling(Option flag) =>
        $"{string.Join(", ", flag.Aliases.Append(flag.Name).OrderBy(name => name.Length))} {flag.HelpName}".TrimEnd();

    private void Paragraph(string text) => _lines.AddRange(TerminalText.Wrap(text, _width).Select(line => new Line(line)));

    private void Heading(string title) => _lines.AddRange([new Line(), new Line($"{title}:", Ink.Bold)]);

    private void Examples(IEnumerable<HelpEntry> examples)
    {
        Heading("Examples");
        foreach (var (typed, meaning) in examples)
        {
            _lines.AddRange(TerminalText.Wrap(meaning, _width - 4).Select(line => new Line($"  # {line}", Ink.Dim)));
            _lines.Add(new Line($"  {typed}"));
        }
    }

    private void List(string title, IEnumerable<HelpEntry> entries)
    {
        Heading(title);
        var all = entries.ToList();
        var indent = 4 + Math.Min(all.Max(entry => entry.Typed.Length), Math.Min(MaxTermWidth, _width / 3));
        foreach (var (typed, meaning) in all)
        {
            var term = $"  {typed}  ";
            if (term.Length > indent)
            {
                _lines.Add(new Line(term.TrimEnd(), Ink.Cyan));
                term = "";
            }

            foreach (var line in TerminalText.Wrap(meaning, _width - indent))
            {
                _lines.Add(new Line(term, Ink.Cyan).Add(new string(' ', indent - term.Length) + line));
                term = "";
            }
        }
    }
}
