using System.Text.Json;

namespace Regen.Connectors;

/// <summary>What the start of a JSON object shows: its arrays of records, and whether it is a reply from Prometheus.</summary>
internal sealed class JsonOutline
{
    private readonly Dictionary<string, string> _texts = [];
    private readonly Dictionary<string, string> _firstNumbers = [];
    private readonly List<string> _path = [];

    /// <summary>Reads as much of the object as there is, up to any fault in it.</summary>
    public JsonOutline(ReadOnlySpan<byte> json, int maxDepth)
    {
        var options = new JsonReaderOptions { MaxDepth = maxDepth, AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };
        var reader = new Utf8JsonReader(JsonText.WithoutNonFinite(json), isFinalBlock: false, new JsonReaderState(options));
        try
        {
            _ = reader.Read() && ReadObject(ref reader);
        }
        catch (JsonException)
        {
            // Reported, with its line, when the record is read.
        }
    }

    /// <summary>The path to each array that starts with an object, an array or a number, and whether with a number.</summary>
    public List<(string[] Path, bool OfNumbers)> Arrays { get; } = [];

    public bool IsPrometheus { get; private set; }

    /// <summary>What Prometheus said, if this is its reply to a failed query.</summary>
    public string? Error =>
        _texts.GetValueOrDefault("status") == "error" && _texts.ContainsKey("errorType") ? _texts.GetValueOrDefault("error", "") : null;

    /// <summary>The paths of the fields outside any array.</summary>
    public List<string> Fields { get; } = [];

    /// <summary>Whether the text ends inside an array of the object.</summary>
    public bool EndsInArray { get; private set; }

    /// <summary>The path to the numbers of an array, or to the first numeric field of its records.</summary>
    public string FirstNumberIn(string[] array) =>
        string.Join('.', array) is var path ? $"{path}[]{_firstNumbers.GetValueOrDefault(path)}" : "";

    private static string FirstNumber(Utf8JsonReader record)
    {
        for (var name = ""; record.Read() && record.TokenType != JsonTokenType.EndObject;)
        {
            if (record.TokenType == JsonTokenType.PropertyName)
            {
                name = CellText.Decode(record.ValueSpan[..Math.Min(record.ValueSpan.Length, 256)]);
            }
            else if (record.TokenType == JsonTokenType.Number || !record.TrySkip())
            {
                return "." + name;
            }
        }

        return "";
    }

    private bool ReadObject(ref Utf8JsonReader reader)
    {
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName && Fields.Count + Arrays.Count < 10_000)
        {
            _path.Add(CellText.Decode(reader.ValueSpan[..Math.Min(reader.ValueSpan.Length, 256)]));
            if (!reader.Read() || !ReadValue(ref reader))
            {
                return false;
            }

            _path.RemoveAt(_path.Count - 1);
        }

        return reader.TokenType == JsonTokenType.EndObject;
    }

    private bool ReadValue(ref Utf8JsonReader reader)
    {
        if (reader.TokenType == JsonTokenType.StartObject)
        {
            return _path.Count < 8 ? ReadObject(ref reader) : reader.TrySkip();
        }

        var path = string.Join('.', _path);
        var inside = reader;
        if (reader.TokenType != JsonTokenType.StartArray)
        {
            Fields.Add(path);
            _texts[path] = CellText.Decode(reader.ValueSpan[..Math.Min(reader.ValueSpan.Length, 256)]);
            IsPrometheus |= path == "data.resultType" && _texts[path] is "matrix" or "vector";
        }
        else if (inside.Read()
            && inside.TokenType is JsonTokenType.StartObject or JsonTokenType.StartArray or JsonTokenType.Number or JsonTokenType.Null)
        {
            Arrays.Add(([.. _path], inside.TokenType is JsonTokenType.Number or JsonTokenType.Null));
            _firstNumbers[path] = inside.TokenType == JsonTokenType.StartObject ? FirstNumber(inside) : "";
            IsPrometheus |= path == "data.result" && inside.Read() && inside.TokenType == JsonTokenType.PropertyName
                && inside.ValueSpan.SequenceEqual("metric"u8)
                && inside.Read() && inside.TokenType == JsonTokenType.StartObject;
        }

        EndsInArray = !reader.TrySkip();
        return !EndsInArray;
    }
}
