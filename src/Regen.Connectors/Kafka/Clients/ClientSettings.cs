using System.Collections;
using System.Text.RegularExpressions;

namespace Regen.Connectors.Kafka;

/// <summary>
/// Gathers librdkafka settings from the places where users keep them.
/// Any part of a malformed setting may be a secret, so errors say where it is and never what it says.
/// </summary>
internal static partial class ClientSettings
{
    public const string EnvironmentPrefix = "REGEN_KAFKA_";

    /// <summary>Reads <c>name=value</c> lines, with <c>#</c> or <c>!</c> before a comment. Backslashes mean nothing special.</summary>
    /// <exception cref="FormatException">A line is not a setting.</exception>
    public static IEnumerable<KeyValuePair<string, string>> FromProperties(IEnumerable<string> lines) => lines
        .Select((line, index) => (Text: line.Trim(), Number: index + 1))
        .Where(line => line.Text is not ("" or ['#' or '!', ..]))
        .Select(line => Split(line.Text, trim: true) ?? throw new FormatException($"line {line.Number} is not of the form name=value."));

    /// <summary>Reads <c>name=value</c> arguments.</summary>
    /// <exception cref="FormatException">One is not a setting.</exception>
    public static IEnumerable<KeyValuePair<string, string>> FromArguments(IEnumerable<string> arguments) => arguments
        .Select((text, index) => Split(text, trim: false)
            ?? throw new FormatException($"setting number {index + 1} is not of the form name=value."));

    /// <summary>Reads <c>REGEN_KAFKA_SASL_PASSWORD</c> as <c>sasl.password</c>. Two underscores stand for one.</summary>
    public static IEnumerable<KeyValuePair<string, string>> FromEnvironment(IDictionary variables) => variables.Keys.Cast<string>()
        .Where(name => name.StartsWith(EnvironmentPrefix, StringComparison.Ordinal) && !OfAKubernetesService().IsMatch(name))
        .Order(StringComparer.Ordinal)
        .Select(name => KeyValuePair.Create(
            name[EnvironmentPrefix.Length..].ToLowerInvariant().Replace('_', '.').Replace("..", "_", StringComparison.Ordinal),
            (string?)variables[name] ?? ""));

    private static KeyValuePair<string, string>? Split(string text, bool trim)
    {
        if (text.Split('=', 2) is not [var name, var value])
        {
            return null;
        }

        // In "sasl.password c2VjcmV0==" the part before the sign is no name, and librdkafka would quote it.
        name = name.Trim();
        return name.Length > 0 && name.All(c => char.IsAsciiLetterLower(c) || char.IsAsciiDigit(c) || c is '.' or '_')
            ? KeyValuePair.Create(name, trim ? value.Trim() : value)
            : null;
    }

    // Kubernetes gives each pod these for every Service, such as one named regen-kafka or regen-kafka-bootstrap.
    [GeneratedRegex(@"_(SERVICE_HOST|SERVICE_PORT(_\w+)?|PORT(_\d+_(TCP|UDP|SCTP)(_PROTO|_PORT|_ADDR)?)?)\z")]
    private static partial Regex OfAKubernetesService();
}
