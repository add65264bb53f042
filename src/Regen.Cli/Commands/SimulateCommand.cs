using System.CommandLine;
using System.Globalization;
using Regen.Cli.Arguments;
using Regen.Cli.Output;
using Regen.Cli.Simulation;
using Regen.Models;
using Regen.Streaming;

namespace Regen.Cli.Commands;

/// <summary><c>regen simulate</c>: writes a series whose true values are known.</summary>
internal sealed class SimulateCommand : ToolCommand
{
    private const string UsualStatistics = "mean,variance,p50,p95,p99,gini,per-cycle";
    private const int RowsBetweenPipeChecks = 4096;

    private readonly Argument<string> _model = new("model") { HelpName = "MODEL", Arity = ArgumentArity.ZeroOrOne };
    private readonly Option<string> _count = Flag.Text("-n", "N", "How many values to write. Default 100000.");
    private readonly Option<string> _seed = Flag.Text("--seed", "N", "The same seed gives the same series. Default 0.");
    private readonly Option<string> _rate = Flag.Text(
        "--rate", "N", "Write this many values a second, to try out watch. Default: all at once.");
    private readonly Option<string> _stat = Flag.Text(
        "--stat", "LIST", "The true values to state, named as for analyze. Default: the usual ones that are known.");
    private readonly ModelFlags _models = new();
    private readonly ChangeFlags _changes = new();

    public SimulateCommand()
        : base("simulate", "Write a made-up series as CSV, to try the tool on data whose truth is known.")
    {
        Arguments.Add(_model);
        _count.Aliases.Add("--count");
        AddGroup("The series", _count, _seed, _rate, _stat);
        AddGroup("Parameters of the model", _models.All);
        AddGroup("A change of level", _changes.All);
    }

    public override string Details =>
        "The values go to standard output, in a column named value. The model's true values go to standard error.";

    public override IEnumerable<HelpEntry> Examples =>
    [
        new("regen simulate mm1 | regen analyze", "Check an interval against the true mean"),
        new("regen simulate mm1 --load 0.9 -n 1e6 --seed 7 > waits.csv", "Save a million waits in a busier queue"),
        new("regen simulate bursty --rate 2000 | regen watch --every 1s", "Feed the live table"),
        new("regen simulate mm1 --change-to load=1.2 --change-for 2000 | regen analyze", "An overload, and the recovery from it"),
    ];

    public override IEnumerable<HelpEntry> Choices => _models.Choices;

    public override int Run(ParseResult parsed, Shell shell)
    {
        var model = _models.Read(parsed.GetValue(_model), parsed);
        var count = parsed.Get(_count, Flag.Whole) ?? 100_000;
        var seed = parsed.Get(_seed, Flag.Whole) ?? 0;
        var rate = parsed.Get(_rate, Flag.Number);
        if (count < 1 || rate < 0.001)
        {
            throw new UsageException(
                count < 1 ? $"-n must be at least 1, not {count}." : $"--rate must be at least 0.001, not {parsed.Get(_rate)}.");
        }

        var change = _changes.Read(parsed, count, parameters => _models.Read(parsed.GetValue(_model), parsed, parameters));
        shell.Note(TrueValues(model, parsed) is { } known
            ? $"True values: {known}"
            : "No true values are known for this model and these parameters.");
        if (change is not null)
        {
            var during = TrueValues(change.During, parsed) is { } changed
                ? $"True values there: {changed}"
                : "No true values are known there.";
            shell.Note($"Values {ResultColumn.Count(change.First)} to {ResultColumn.Count(change.Last)} are changed. {during}");
        }

        if (model.Observations(0).First().State is not null)
        {
            shell.Note("Analyze it with: --cut-on state --atom 0 --stat per-cycle");
        }

        Write((change?.Whole ?? model).Observations(seed), count, rate, shell);
        return ExitCode.Done;
    }

    private string? TrueValues(Model model, ParseResult parsed)
    {
        var known = Flag.Convert(_stat, parsed.Get(_stat) ?? UsualStatistics,
                list => Array.ConvertAll(SettingText.Split(list), Statistic.Parse))
            .Select(statistic => (statistic.Name, Value: model.TrueValue(statistic)))
            .Where(truth => truth.Value is not null || parsed.Has(_stat))
            .Select(truth => $"{truth.Name} {truth.Value?.ToString("G7", CultureInfo.InvariantCulture) ?? "unknown"}")
            .ToArray();
        return known.Length > 0 ? string.Join(", ", known) : null;
    }

    private static void Write(IEnumerable<Observation> observations, long count, double? rate, Shell shell)
    {
        var output = shell.Output;
        var started = shell.Clock.GetTimestamp();
        long written = 0;
        foreach (var observation in observations)
        {
            if (written == 0)
            {
                output.WriteLine(observation.State is null ? "value" : "value,state");
            }

            WriteNumber(output, observation.Value);
            if (observation.State is { } state)
            {
                output.Write(',');
                WriteNumber(output, state);
            }

            output.WriteLine();
            if (++written == count || ((rate is not null || written % RowsBetweenPipeChecks == 0) && shell.OutputIsClosed()))
            {
                return;
            }

            if (written / rate - shell.Clock.GetElapsedTime(started).TotalSeconds is > 0.01 and var ahead)
            {
                output.Flush();
                Task.Delay(TimeSpan.FromSeconds(ahead), shell.Clock).Wait();
            }
        }
    }

    // Every digit is kept, so that the file gives the same result as the model does in memory.
    private static void WriteNumber(TextWriter output, double value)
    {
        Span<char> digits = stackalloc char[32];
        value.TryFormat(digits, out var length, provider: CultureInfo.InvariantCulture);
        output.Write(digits[..length]);
    }
}
