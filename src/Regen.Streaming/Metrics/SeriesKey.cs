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
        StringBuilder text = (_text ??= new StringBuilder()).Clear().Append(source.Name);
        char separator = '{';
        for (int i = 0; i < source.Tags.Count; i++)
        {
            if (Find(tags, source.Tags[i]) is { } value)
            {
                AppendEscaped(text.Append(separator).Append(source.Tags[i]).Append('='), Convert.ToString(value, CultureInfo.InvariantCulture));
                separator = ',';
            }
        }

        return separator == '{' ? source.Name : text.Append('}').ToString();
    }

    private static object? Find(ReadOnlySpan<KeyValuePair<string, object?>> tags, string name)
    {
        foreach (KeyValuePair<string, object?> tag in tags)
        {
            if (tag.Key == name)
            {
                return tag.Value;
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
