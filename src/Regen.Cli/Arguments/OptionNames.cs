using System.Text.RegularExpressions;
using Regen.Streaming;

namespace Regen.Cli.Arguments;

/// <summary>Rewords the library's messages for the command line, where an option is known by its flag.</summary>
internal static partial class OptionNames
{
    /// <summary>Throws a <see cref="UsageException"/> that lists the problems, if there are any.</summary>
    /// <param name="problems">By the options' names in C#.</param>
    /// <param name="others">Those that name their flags already.</param>
    public static void Refuse(IEnumerable<(string Option, string Problem)> problems, IEnumerable<string>? others = null)
    {
        List<string> faults = [.. (others ?? []).Select(fault => fault + ".")];
        foreach (var (option, problem) in problems)
        {
            faults.Add($"{MonitorSettings.FlagOf(option)}: {problem}.");
        }

        if (faults.Count > 0)
        {
            throw new UsageException(string.Join('\n', faults));
        }
    }

    /// <summary>
    /// A library's message with flags in place of options: <c>ReadOptions.DecimalMark = comma</c> becomes <c>--decimal-mark comma</c>.
    /// </summary>
    public static string WithFlags(string message) =>
        OptionInText().Replace(message, found => MonitorSettings.FlagOf(found.Groups[1].Value) + (found.Groups[2].Success ? " " : ""));

    /// <summary>The message, with the flags that its advice comes to.</summary>
    public static string WithFlags(LimitExceededException limit) => limit.Message
        .Replace("Use a window", "Use a --window", StringComparison.Ordinal)
        .Replace("raise the limit", "raise --max-retained-values", StringComparison.Ordinal)
        .Replace("the first values instead", "the first values instead, with --learn-from", StringComparison.Ordinal);

    [GeneratedRegex(@"\b(?:(?:Read|Monitor|Estimator|PseudoAtom|Prometheus|Scrape|Kafka|Lag)Options|KafkaSource)\.([A-Z]\w+)( = )?")]
    private static partial Regex OptionInText();
}
