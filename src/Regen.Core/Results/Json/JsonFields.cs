using System.Text.Json;

namespace Regen.Json;

/// <summary>
/// The fields of a JSON object. One that is missing, as in an older release's output, reads as null. Names may also begin with a
/// capital, as System.Text.Json wrote them for 1.1.
/// </summary>
internal readonly struct JsonFields(JsonElement json)
{
    public JsonElement? this[string name] =>
        (json.TryGetProperty(name, out JsonElement field) || json.TryGetProperty(char.ToUpperInvariant(name[0]) + name[1..], out field))
        && field.ValueKind != JsonValueKind.Null ? field : null;

    /// <summary>Reads the next value of a document.</summary>
    /// <exception cref="JsonException">It is not what <paramref name="read"/> expects.</exception>
    public static T Read<T>(ref Utf8JsonReader reader, string what, Func<JsonFields, T> read)
    {
        try
        {
            return read(new(JsonElement.ParseValue(ref reader)));
        }
        catch (Exception e) when (e is InvalidOperationException or FormatException or ArgumentException)
        {
            throw new JsonException($"This is not {what} in regen's JSON form. {e.Message}", e);
        }
    }

    public string? Text(string name) => this[name]?.GetString();

    public double? Number(string name) => this[name]?.GetDouble();

    public long Count(string name) => this[name]?.GetInt64() ?? 0;

    public DateTimeOffset? Time(string name) => this[name]?.GetDateTimeOffset();

    public JsonFields Object(string name) => new(Required(name));

    /// <summary>A member of an enum. It has no default, which would read as ok.</summary>
    public T Named<T>(string name)
        where T : struct, Enum
    {
        // For 1.1, System.Text.Json wrote its number, among the object's other fields.
        JsonElement field = Required(name);
        bool isNumbered = field.ValueKind == JsonValueKind.Number && json.GetPropertyCount() > 1;
        return Names.Parse<T>(isNumbered ? Names.Of(Enum.Parse<T>(field.GetRawText())) : field.GetString()!);
    }

    public T[] List<T>(string name, Func<JsonElement, T> read) => this[name] is { } list ? [.. list.EnumerateArray().Select(read)] : [];

    public Dictionary<string, string> Labels() =>
        this["labels"]?.EnumerateObject().ToDictionary(label => label.Name, label => label.Value.GetString() ?? "") ?? [];

    private JsonElement Required(string name) => this[name] ?? throw new FormatException($"It has no '{name}'.");
}
