using System.CommandLine;

namespace Regen.Cli.Arguments;

/// <summary>A subcommand of the tool, with what its help page needs: flags in titled groups, and examples.</summary>
internal abstract class ToolCommand(string name, string summary) : Command(name, summary)
{
    private readonly List<FlagGroup> _groups = [];

    public IReadOnlyList<FlagGroup> Groups => _groups;

    /// <summary>A paragraph for a newcomer, shown under the summary.</summary>
    public abstract string Details { get; }

    /// <summary>Command lines, each with what it is for.</summary>
    public abstract IEnumerable<HelpEntry> Examples { get; }

    /// <summary>
    /// The flags that most people need. If there are any, <c>--help</c> shows only these, and <c>--help-all</c> the rest.
    /// </summary>
    public virtual string[] CommonFlags => [];

    /// <summary>What the command's argument can be, if it is one of a list.</summary>
    public virtual IEnumerable<HelpEntry> Choices => [];

    /// <summary>Carries out the command and returns the exit code.</summary>
    public abstract int Run(ParseResult parsed, Shell shell);

    /// <summary>Adds flags, which the help lists under the title. A title that is already there is extended.</summary>
    public void AddGroup(string title, params Option[] flags)
    {
        var group = _groups.Find(existing => existing.Title == title);
        if (group is null)
        {
            _groups.Add(group = new FlagGroup(title, []));
        }

        group.Flags.AddRange(flags);
        Array.ForEach(flags, Options.Add);
    }

    internal sealed record FlagGroup(string Title, List<Option> Flags);
}

/// <summary>Something to type, and what it does.</summary>
internal sealed record HelpEntry(string Typed, string Meaning);
