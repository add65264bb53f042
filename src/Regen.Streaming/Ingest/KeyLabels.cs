using System.Text;

namespace Regen.Streaming;

/// <summary>Reads the labels that a key spells out, as <c>route=/pay,version=v1</c> and <c>latency{version="v1"}</c> do.</summary>
internal static class KeyLabels
{
    /// <summary>The labels in a key; null if it has none. A backslash or double quotes keep a comma inside a value.</summary>
    public static IReadOnlyDictionary<string, string>? In(string key)
    {
        int brace = key.IndexOf('{', StringComparison.Ordinal);
        bool hasBraces = brace >= 0 && key.EndsWith('}') && !key.AsSpan(0, brace).Contains('=');
        ReadOnlySpan<char> rest = hasBraces ? key.AsSpan(brace + 1)[..^1] : key;
        Dictionary<string, string> labels = new(StringComparer.Ordinal);
        while (!rest.IsEmpty)
        {
            string part = TakePart(ref rest);
            if (part.IndexOf('=', StringComparison.Ordinal) is > 0 and int equals)
            {
                labels[part[..equals].Trim()] = part[(equals + 1)..];
            }
        }

        return labels.Count > 0 ? LabelSet.Of(labels) : null;
    }

    /// <summary>Why a key given as text cannot be used with these options; null if it can.</summary>
    public static string? Problem(string key, MonitorOptions options)
    {
        IReadOnlyDictionary<string, string> labels = In(key) ?? LabelSet.None;
        string? Missing(string option, string? label, string example) => label is null || labels.ContainsKey(label)
            ? null
            : $"MonitorOptions.{option} needs the label '{label}' in each key, as in '{label}={example}' or "
                + $"'latency{{{label}={example}}}', but {(key.Length > 0 ? $"one key is '{key}'" : "there is no key")}.";
        return Missing(nameof(options.By), options.By?.Label, options.By?.Baseline ?? "") ?? Missing(nameof(options.Run), options.Run, "1");
    }

    /// <summary>Takes the text up to the next comma, without its quotes and escapes.</summary>
    private static string TakePart(ref ReadOnlySpan<char> text)
    {
        var part = new StringBuilder();
        bool isQuoted = false;
        int at = 0;
        for (; at < text.Length && (isQuoted || text[at] != ','); at++)
        {
            if (text[at] == '"')
            {
                isQuoted = !isQuoted;
            }
            else
            {
                at += text[at] == '\\' && at + 1 < text.Length ? 1 : 0;
                part.Append(text[at]);
            }
        }

        text = text[Math.Min(at + 1, text.Length)..];
        return part.ToString();
    }
}
