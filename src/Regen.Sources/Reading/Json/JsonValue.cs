using System.Text;
using System.Text.Json;

namespace Regen.Connectors;

/// <summary>
/// A place in well-formed JSON text. The framework's <see cref="JsonElement"/> keeps twelve bytes for each token, which for a long
/// list of numbers is several times the text itself. This keeps nothing, and reads the text again when it is asked.
/// </summary>
/// <param name="text">The text from the value's first byte on. It is empty for a value that is not there.</param>
internal readonly struct JsonValue(ReadOnlyMemory<byte> text)
{
    // The text was checked against the user's limit on depth before any value was made of it.
    private static readonly JsonReaderOptions Lenient =
        new() { MaxDepth = int.MaxValue, AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };

    public bool Exists => !text.IsEmpty;

    public bool IsList => text.Span is [(byte)'[', ..];

    public bool IsObject => text.Span is [(byte)'{', ..];

    public bool IsNumber => text.Span is [(byte)'-' or (>= (byte)'0' and <= (byte)'9'), ..];

    /// <summary>The text of a string, a number or a truth; empty for anything else.</summary>
    public ReadOnlySpan<byte> Text
    {
        get
        {
            var reader = new Utf8JsonReader(text.Span, Lenient);
            var isScalar = Exists && !IsList && !IsObject && reader.Read() && reader.TokenType != JsonTokenType.Null;
            return isScalar ? Unescaped(reader) : default;
        }
    }

    /// <summary>The whole of a text as a value.</summary>
    /// <exception cref="JsonException">The text is not one JSON value within the depth.</exception>
    public static JsonValue Parse(ReadOnlyMemory<byte> json, int maxDepth)
    {
        var reader = new Utf8JsonReader(json.Span, Lenient with { MaxDepth = maxDepth });
        reader.Read();
        var start = (int)reader.TokenStartIndex;
        while (reader.Read())
        {
            // Reading is the check.
        }

        return new JsonValue(json[start..]);
    }

    /// <summary>The items of a list, or the values of an object with their names. Any other value has none.</summary>
    public IEnumerable<(string? Name, JsonValue Value)> Children()
    {
        var (rest, state) = (IsList || IsObject ? text : default, new JsonReaderState(Lenient));
        while (!rest.IsEmpty && NextChild(ref rest, ref state) is { } child)
        {
            yield return child;
        }
    }

    /// <summary>Where names lead from here. A number picks an item of a list, and a property's own name may hold dots.</summary>
    public JsonValue Follow(ReadOnlySpan<string> names)
    {
        if (names.IsEmpty)
        {
            return this;
        }

        if (IsList)
        {
            return ColumnNames.IsNumber(names[0], out var index) ? Children().ElementAtOrDefault(index).Value.Follow(names[1..]) : default;
        }

        for (var count = 1; IsObject && count <= names.Length; count++)
        {
            if (Property(count == 1 ? names[0] : string.Join('.', names[..count]!)).Follow(names[count..]) is { Exists: true } found)
            {
                return found;
            }
        }

        return default;
    }

    private static ReadOnlySpan<byte> Unescaped(Utf8JsonReader reader)
    {
        try
        {
            return reader.ValueIsEscaped ? Encoding.UTF8.GetBytes(reader.GetString()!) : reader.ValueSpan;
        }
        catch (InvalidOperationException)
        {
            return reader.ValueSpan;   // Half a surrogate pair, or not UTF-8: it stays as written.
        }
    }

    private static (string? Name, JsonValue Value)? NextChild(ref ReadOnlyMemory<byte> rest, ref JsonReaderState state)
    {
        var reader = new Utf8JsonReader(rest.Span, isFinalBlock: true, state);
        if (reader.TokenType == JsonTokenType.None)
        {
            reader.Read();
        }

        // A child that is itself a list or an object is passed only when the next one is wanted.
        else if (reader.TokenType is JsonTokenType.StartArray or JsonTokenType.StartObject)
        {
            reader.Skip();
        }

        reader.Read();
        if (reader.TokenType is JsonTokenType.EndArray or JsonTokenType.EndObject)
        {
            return null;
        }

        var name = reader.TokenType == JsonTokenType.PropertyName ? CellText.Decode(Unescaped(reader)) : null;
        if (name is not null)
        {
            reader.Read();
        }

        var value = new JsonValue(rest[(int)reader.TokenStartIndex..]);
        (rest, state) = (rest[(int)reader.BytesConsumed..], reader.CurrentState);
        return (name, value);
    }

    /// <summary>The last property of this name, or else the first that has it in another case.</summary>
    private JsonValue Property(string name)
    {
        JsonValue exact = default, loose = default;
        foreach (var (other, value) in Children())
        {
            exact = other == name ? value : exact;
            loose = !loose.Exists && name.Equals(other, StringComparison.OrdinalIgnoreCase) ? value : loose;
        }

        return exact.Exists ? exact : loose;
    }
}
