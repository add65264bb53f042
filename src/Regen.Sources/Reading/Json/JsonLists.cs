using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;

namespace Regen.Connectors;

/// <summary>
/// Makes rows of one JSON record, by paths in which <c>[]</c> stands for each item of a list. A shorter path repeats for each
/// row under it, and lists side by side go by index. The first path is the value's: its lists say how many rows there are.
/// </summary>
internal sealed class JsonLists
{
    private const int MostPaths = 512;

    /// <summary>For each path, the names before, between and after its lists.</summary>
    private readonly string[][][] _steps;
    private readonly JsonDocumentOptions _options;
    private readonly List<JsonElement> _cells = [];
    private JsonElement _record;

    public JsonLists(IEnumerable<string> paths, int maxDepth)
    {
        _steps = [.. paths.Select(path => Array.ConvertAll(
            JsonFields.Normalise(path).Split("[]"), part => part.Split('.', StringSplitOptions.RemoveEmptyEntries)))];
        _options = new JsonDocumentOptions { MaxDepth = maxDepth, AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };
    }

    /// <summary>How many rows the record in hand has.</summary>
    public int Count => _steps.Length == 0 ? 0 : _cells.Count / _steps.Length;

    public static bool IsListPath(string path) => JsonFields.Normalise(path).Contains("[]", StringComparison.Ordinal);

    /// <summary>The text of a string, a number or a truth; empty for anything else.</summary>
    public static ReadOnlySpan<byte> Text(JsonElement element)
    {
        var raw = element.ValueKind is JsonValueKind.Undefined or JsonValueKind.Null or JsonValueKind.Object or JsonValueKind.Array
            ? default
            : JsonMarshal.GetRawUtf8Value(element);
        try
        {
            return raw is not [(byte)'"', ..] ? raw : raw.Contains((byte)'\\') ? Encoding.UTF8.GetBytes(element.GetString()!) : raw[1..^1];
        }
        catch (InvalidOperationException)
        {
            return raw[1..^1];   // Half a surrogate pair, or not UTF-8: it stays as written.
        }
    }

    /// <summary>Takes a record in hand; false, with the reason, if it is not JSON.</summary>
    public bool TryLoad(ReadOnlySpan<byte> json, out string? problem)
    {
        _cells.Clear();
        try
        {
            _record = JsonElement.Parse(JsonText.WithoutNonFinite(json), _options);
        }
        catch (JsonException)
        {
            problem = JsonFields.Refusal(json, _options.MaxDepth);
            return false;
        }

        Expand(Array.ConvertAll(_steps, steps => Follow(_record, steps[0])), 1);
        problem = null;
        return true;
    }

    /// <summary>Fills one cell for each path.</summary>
    public void Fill(int index, Row row)
    {
        row.Clear(_steps.Length);
        for (var path = 0; path < _steps.Length; path++)
        {
            var cell = _cells[(index * _steps.Length) + path];
            row.Set(path, Text(cell), cell.ValueKind == JsonValueKind.Number);
        }
    }

    /// <summary>Adds the paths that the record in hand has, up to 512 in all.</summary>
    public void AddPathsTo(List<string> paths) => AddPaths(_record, "", paths);

    private static void AddPaths(JsonElement element, string path, List<string> paths)
    {
        if (element.ValueKind == JsonValueKind.Object)
        {
            foreach (var property in element.EnumerateObject())
            {
                AddPaths(property.Value, $"{path}.{NameOf(property)}", paths);
            }
        }
        else if (element.ValueKind == JsonValueKind.Array)
        {
            foreach (var item in element.EnumerateArray().Take(20))
            {
                AddPaths(item, path + "[]", paths);
            }
        }
        else if (paths.Count < MostPaths && !paths.Contains(path.TrimStart('.')))
        {
            paths.Add(path.TrimStart('.'));
        }
    }

    private static string NameOf(JsonProperty property) => JsonMarshal.GetRawUtf8PropertyName(property) is var raw && raw.Contains((byte)'\\')
        ? CellText.Decode(Text(JsonElement.Parse([(byte)'"', .. raw, (byte)'"'])))
        : CellText.Decode(raw);

    /// <summary>Where names lead from an element. A property's own name may hold dots.</summary>
    private static JsonElement Follow(JsonElement element, ReadOnlySpan<string> names)
    {
        if (names.IsEmpty)
        {
            return element;
        }

        if (element.ValueKind == JsonValueKind.Array)
        {
            return ColumnNames.IsNumber(names[0], out var index) && index < element.GetArrayLength()
                ? Follow(element[index], names[1..])
                : default;
        }

        for (var count = 1; element.ValueKind == JsonValueKind.Object && count <= names.Length; count++)
        {
            var name = count == 1 ? names[0] : string.Join('.', names[..count]!);
            var child = element.TryGetProperty(name, out var exact) ? exact
                : element.EnumerateObject().Where(other => NameOf(other).Equals(name, StringComparison.OrdinalIgnoreCase)).Select(other => other.Value).FirstOrDefault();
            if (Follow(child, names[count..]) is { ValueKind: not JsonValueKind.Undefined } found)
            {
                return found;
            }
        }

        return default;
    }

    /// <summary>Adds the rows under these elements, each of which is where its path stands before its list of this depth.</summary>
    private void Expand(JsonElement[] elements, int depth)
    {
        var (count, isDeeper) = (0, false);
        var items = new JsonElement.ArrayEnumerator?[elements.Length];
        for (var path = 0; path < elements.Length; path++)
        {
            isDeeper |= _steps[path].Length > depth;
            if (_steps[path].Length > depth && elements[path].ValueKind == JsonValueKind.Array)
            {
                items[path] = elements[path].EnumerateArray();
                count = path == 0 || _steps[0].Length <= depth ? Math.Max(count, elements[path].GetArrayLength()) : count;
            }
        }

        if (!isDeeper)
        {
            _cells.AddRange(elements);
            return;
        }

        // A value is never lost because another path's list is empty.
        count = _steps[0].Length > depth ? count : Math.Max(count, 1);
        var inner = new JsonElement[elements.Length];
        for (var item = 0; item < count; item++)
        {
            for (var path = 0; path < elements.Length; path++)
            {
                inner[path] = _steps[path].Length <= depth ? elements[path] : Follow(Next(ref items[path]), _steps[path][depth]);
            }

            Expand(inner, depth + 1);
        }
    }

    private static JsonElement Next(ref JsonElement.ArrayEnumerator? items)
    {
        var rest = items.GetValueOrDefault();
        items = items is not null && rest.MoveNext() ? rest : null;
        return items?.Current ?? default;
    }
}
