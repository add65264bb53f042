using System.Buffers;
using System.Globalization;
using System.Text;

namespace Regen.Streaming;

/// <summary>Names the series of a measurement after its instrument and tags.</summary>
internal static class SeriesKey
{
    private static readonly SearchValues<char> Punctuation = SearchValues.Create(",\\");

    [ThreadStatic]
    private static StringBuilder? _text;

    public static string Of(InstrumentSource source, ReadOnlySpan<KeyValuePair<string, object?>> tags)
    {
        StringBuilder text = (_text ??= new StringBuilder()).Clear().Append(source.SeriesName);
        char separator = '{';
        for (int i = 0; i < source.Tags.Count; i++)
        {
            if (Find(tags, source.Tags[i]) is { } value)
            {
                AppendEscaped(text.Append(separator).Append(source.Tags[i]).Append('='), value);
                separator = ',';
            }
        }

        return separator == '{' ? source.SeriesName : text.Append('}').ToString();
    }

    /// <summary>The tags in a key that <see cref="Of"/> has made. Reading them back once spares each measurement an allocation.</summary>
    public static Dictionary<string, string> Labels(InstrumentSource source, string key)
    {
        var labels = new Dictionary<string, string>(StringComparer.Ordinal);
        int at = source.SeriesName.Length + 1;
        foreach (string tag in source.Tags)
        {
            if (at < key.Length && key.AsSpan(at).StartsWith($"{tag}=", StringComparison.Ordinal))
            {
                var value = new StringBuilder();
                for (at += tag.Length + 1; at < key.Length - 1 && key[at] != ','; at++)
                {
                    value.Append(key[key[at] == '\\' ? ++at : at]);
                }

                labels[tag] = value.ToString();
                at++;
            }
        }

        return labels;
    }

    public static string? Find(ReadOnlySpan<KeyValuePair<string, object?>> tags, string name)
    {
        foreach (KeyValuePair<string, object?> tag in tags)
        {
            if (tag.Key == name)
            {
                return tag.Value is null ? null : Convert.ToString(tag.Value, CultureInfo.InvariantCulture) ?? "";
            }
        }

        return null;
    }

    /// <summary>Without escapes, a value with a comma could pass for two tags and join another series.</summary>
    private static void AppendEscaped(StringBuilder text, ReadOnlySpan<char> value)
    {
        for (int at; (at = value.IndexOfAny(Punctuation)) >= 0; value = value[(at + 1)..])
        {
            text.Append(value[..at]).Append('\\').Append(value[at]);
        }

        text.Append(value);
    }
}
