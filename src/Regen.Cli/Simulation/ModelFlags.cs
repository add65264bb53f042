using System.CommandLine;
using Regen.Cli.Arguments;
using Regen.Models;
using Regen.Streaming;

namespace Regen.Cli.Simulation;

/// <summary>The models that <c>simulate</c> offers, and the flags that set their parameters.</summary>
internal sealed class ModelFlags
{
    private readonly Option<string> _load = Flag.Text(
        "--load", "X", "mm1, mm1-sojourn, mg1: the share of time that the server is busy. Default 0.8.");
    private readonly Option<string> _serviceRate = Flag.Text("--service-rate", "X", "mm1: customers served in a unit of time. Default 1.");
    private readonly Option<string> _serviceVariation = Flag.Text(
        "--service-variation", "X", "mg1: a service time's standard deviation over its mean. Default 2.");
    private readonly Option<string> _coefficient = Flag.Text(
        "--coefficient", "X", "ar1, ar2, ar-arch, expar: the weight of the last value. Defaults 0.8, 0.5, 0.6 and 0.6.");
    private readonly Option<string> _secondCoefficient = Flag.Text("--second-coefficient", "X",
        "ar2: the weight of the value before that (0.3). ar-arch: of its square in the noise (0.35). expar: "
        + "the extra weight near zero (0.1).");

    public Option[] All => [_load, _serviceRate, _serviceVariation, _coefficient, _secondCoefficient];

    public IEnumerable<HelpEntry> Choices => Models().Select(model => new HelpEntry(model.Name, model.Description));

    /// <param name="name">The model.</param>
    /// <param name="parsed">Its parameters.</param>
    /// <param name="changes">Values that take the place of some of them, each named as its flag is.</param>
    public Model Read(string? name, ParseResult parsed, params (string Name, double Value)[] changes)
    {
        string[] names = [.. Models().Select(model => model.Name)];
        var choice = Array.Find(Models(), model => model.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? throw new UsageException(
                name is null ? $"simulate needs a model: one of {string.Join(", ", names)}." : Mistakes.NotOneOf("model", name, names));
        parsed.Refuse($"is not a parameter of {choice.Name}", [.. All.Except(choice.Parameters.Select(parameter => parameter.Flag))]);
        double[] values = [.. choice.Parameters.Select(parameter => parsed.Get(parameter.Flag, Flag.Number) ?? parameter.Default)];
        string[] known = [.. choice.Parameters.Select(parameter => parameter.Flag.Name.TrimStart('-'))];
        foreach (var change in changes)
        {
            var index = Array.IndexOf(known, change.Name.TrimStart('-'));
            if (index < 0)
            {
                var fault = known is []
                    ? $"{choice.Name} has no parameters. Use --change-by."
                    : Mistakes.NotOneOf("parameter", change.Name, known);
                throw new UsageException($"--change-to: {fault}");
            }

            values[index] = change.Value;
        }

        try
        {
            return choice.Make(values);
        }
        catch (ArgumentException e)
        {
            throw new UsageException(
                $"{(changes is [] ? MonitorSettings.FlagOf(e.ParamName ?? "") : "--change-to")}: {SettingText.Refusal(e)}");
        }
    }

    private Choice[] Models() =>
    [
        new(
            "mm1",
            "Waiting times at one server, with random arrivals and service (M/M/1).",
            [new(_load, 0.8), new(_serviceRate, 1)],
            p => Model.MM1(p[0], p[1])),
        new(
            "mm1-sojourn",
            "Waiting plus service in that queue. Like a latency, it repeats no value.",
            [new(_load, 0.8)],
            p => Model.MM1Sojourn(p[0])),
        new(
            "mg1",
            "Waiting times when service varies more, or less (M/G/1).",
            [new(_load, 0.8), new(_serviceVariation, 2)],
            p => Model.MG1(p[0], p[1])),
        new("bursty", "Waiting times when arrivals switch between calm and busy spells.", [], _ => Model.Bursty()),
        new("storage", "The content of a store that drains faster when it is fuller.", [], _ => Model.Storage()),
        new("ar1", "A share of the last value, plus noise.", [new(_coefficient, 0.8)], p => Model.AR1(p[0])),
        new(
            "ar2",
            "Shares of the last two values, plus noise.",
            [new(_coefficient, 0.5), new(_secondCoefficient, 0.3)],
            p => Model.AR2(p[0], p[1])),
        new(
            "ar-arch",
            "Like ar1, with noise that grows with the last value.",
            [new(_coefficient, 0.6), new(_secondCoefficient, 0.35)],
            p => Model.ArArch(p[0], p[1])),
        new(
            "expar",
            "Like ar1, with a share that depends on the last value.",
            [new(_coefficient, 0.6), new(_secondCoefficient, 0.1)],
            p => Model.ExpAR(p[0], p[1])),
        new(
            "random-walk",
            "A function of a walk in steps of 1, which has a per-cycle mean but no long-run one.",
            [],
            _ => Model.RandomWalk()),
    ];

    private sealed record Parameter(Option<string> Flag, double Default);

    private sealed record Choice(string Name, string Description, Parameter[] Parameters, Func<double[], Model> Make);
}
