using System.CommandLine;
using Regen.Cli.Arguments;
using Regen.Models;
using Regen.Streaming;

namespace Regen.Cli.Simulation;

/// <summary>The flags with which <c>simulate</c> puts a change of level into its series.</summary>
internal sealed class ChangeFlags
{
    private readonly Option<string> _by = Flag.Text("--change-by", "FACTOR", "Multiply the values by this, as when a service slows.");
    private readonly Option<string[]> _to = Flag.Repeated("--change-to", "NAME=X",
        "Give a parameter a new value, such as load=1.2. A queue keeps its backlog. Repeatable.");

    private readonly Option<string> _after = Flag.Text("--change-after", "N", "How many values come before the change. Default: half.");
    private readonly Option<string> _for = Flag.Text("--change-for", "N", "How many values it lasts. Default: to the end.");

    public Option[] All => [_by, _to, _after, _for];

    /// <summary>The change that was asked for, if any.</summary>
    /// <param name="parsed">The command line.</param>
    /// <param name="count">The length of the series.</param>
    /// <param name="model">Makes the model, with some parameters changed.</param>
    public Change? Read(ParseResult parsed, long count, Func<(string Name, double Value)[], Model> model)
    {
        var factor = parsed.Get(_by, Flag.Number);
        var parameters = parsed.Get(_to, Parameter);
        if (factor is null && parameters is [])
        {
            parsed.Refuse("needs --change-by or --change-to", _after, _for);
            return null;
        }

        var after = parsed.Get(_after, Flag.Whole) ?? count / 2;
        var length = parsed.Get(_for, Flag.Whole);
        var fault = after < 0 || after >= count ? $"--change-after must be from 0 to {count - 1}, so that the change is in the series."
            : length < 1 ? "--change-for must be at least 1."
            : null;
        var (usual, changed) = fault is null ? (model([]), model(parameters)) : throw new UsageException(fault);
        try
        {
            var whole = parameters is [] ? usual : usual.ChangedTo(changed, after, length);
            var last = after + Math.Min(length ?? count, count - after);
            return new Change(whole.Scaled(factor ?? 1, after, length), changed.Scaled(factor ?? 1), after + 1, last);
        }
        catch (ArgumentException e)
        {
            throw new UsageException($"--change-by: {SettingText.Refusal(e)}");
        }
    }

    private static (string Name, double Value) Parameter(string text) =>
        text.Split('=', 2, StringSplitOptions.TrimEntries) is [var name, var value]
        ? (name, Flag.Number(value))
        : throw new FormatException($"'{text}' is not a parameter and its value, such as load=1.2.");

    /// <param name="Whole">The series, with the change in it.</param>
    /// <param name="During">A steady series like the changed stretch.</param>
    /// <param name="First">The first changed value, counted from 1.</param>
    /// <param name="Last">The last one.</param>
    internal sealed record Change(Model Whole, Model During, long First, long Last);
}
