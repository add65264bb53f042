using System.Text.Json;
using Regen.Streaming;

namespace Regen.Cli.Arguments;

/// <summary>Rewords the library's messages for the command line, where an option is known by its flag.</summary>
internal static class OptionNames
{
    /// <summary>Throws a <see cref="UsageException"/> that lists the problems, if there are any.</summary>
    public static void Refuse(IEnumerable<(string Option, string Problem)> problems)
    {
        List<string> faults = [];
        foreach (var (option, problem) in problems)
        {
            faults.Add($"{FlagOf(option)}: {problem}.");
        }

        if (faults.Count > 0)
        {
            throw new UsageException(string.Join('\n', faults));
        }
    }

    /// <summary>The message, with the flags that its advice comes to.</summary>
    public static string WithFlags(LimitExceededException limit) => limit.Message
        .Replace("Use a window", "Use a --window", StringComparison.Ordinal)
        .Replace("raise the limit", "raise --max-retained-values", StringComparison.Ordinal)
        .Replace("the first values instead", "the first values instead, with --learn-from", StringComparison.Ordinal);

    /// <summary>The same words, but for those that the command line shortens.</summary>
    public static string FlagOf(string option) => option switch
    {
        nameof(EstimatorOptions.Cut) => "--atom",
        nameof(EstimatorOptions.Statistics) => "--stat",
        nameof(MonitorOptions.Refresh) => "--every",
        nameof(MonitorOptions.Alerts) => "--alert",
        _ => "--" + JsonNamingPolicy.KebabCaseLower.ConvertName(option),
    };
}
