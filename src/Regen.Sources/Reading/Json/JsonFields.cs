using System.Buffers.Text;
using System.Text;
using System.Text.Json;

namespace Regen.Connectors;

/// <summary>
/// Picks fields out of a JSON record by dotted path, in one pass. Items of a nested array count from 0 (<c>sizes.0</c>);
/// those of a record that is itself an array count from 1, like columns. A bare number has the path <c>value</c>.
/// </summary>
internal sealed class JsonFields
{
    private const int MostPaths = 512;
    private const int LongestPath = 1024;

    private readonly List<byte[]> _paths = [];
    private readonly JsonReaderOptions _options;
    private readonly byte[] _path = new byte[LongestPath + 16];
    private readonly bool _anyCase;
    private byte[] _scratch = [];
    private int[] _sources = [];
    private JsonFields? _wanted;

    /// <summary>Fields by their paths as a user writes them.</summary>
    public JsonFields(IEnumerable<string> paths, int maxDepth)
        : this(maxDepth, paths.Select(Normalise)) => _anyCase = true;

    private JsonFields(int maxDepth, IEnumerable<string> paths)
    {
        foreach (var path in paths)
        {
            _paths.Add(Encoding.UTF8.GetBytes(path));
        }

        _options = new JsonReaderOptions { MaxDepth = maxDepth, AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };
    }

    private bool Collects => _wanted is not null;

    /// <summary>For each cell, where its value starts in the last record, or -1.</summary>
    public ReadOnlySpan<int> Sources => _sources;

    /// <summary>The paths, in the order of a row's cells.</summary>
    public string[] Paths => [.. _paths.Select(path => CellText.Decode(path))];

    /// <summary>Fields that take in each new path they meet, to list a sample's columns: the first 512, and any that is wanted.</summary>
    public static JsonFields Collecting(IEnumerable<string> wanted, int maxDepth) =>
        new(maxDepth, []) { _wanted = new JsonFields(wanted, maxDepth) };

    /// <summary>Fields by paths from <see cref="Paths"/>.</summary>
    public static JsonFields Exactly(IEnumerable<string> paths, int maxDepth) => new(maxDepth, paths);

    /// <summary>Rewrites <c>$.a[0].b[*]</c> as <c>a.0.b[]</c>.</summary>
    public static string Normalise(string path) => string.Join("[]", (path is ['$', '.' or '[', ..] ? path[1..] : path)
        .Split(["[]", "[*]"], StringSplitOptions.None)
        .Select(part => part.Replace('[', '.').Replace("]", "", StringComparison.Ordinal))).TrimStart('.');

    /// <summary>Fills one cell for each path: empty if it is absent or null.</summary>
    public bool TryRead(ReadOnlySpan<byte> json, Row row, out string? problem)
    {
        problem = null;

        // A failed parse costs an exception, which plain text and NaN, both common, need not.
        if (JsonText.MayBeValue(json) && TryWalk(JsonText.WithoutNonFinite(json), row))
        {
            return true;
        }

        row.Clear(_paths.Count);
        problem = Refusal(json, _options.MaxDepth);
        return false;
    }

    /// <summary>Why the parser refused a record.</summary>
    public static string Refusal(ReadOnlySpan<byte> json, int maxDepth) =>
        JsonText.Depth(json) > maxDepth
            ? $"the JSON is nested more than {Excerpt.Count(maxDepth)} deep"
            : $"{Excerpt.Of(json)} is not valid JSON";

    private bool TryWalk(ReadOnlySpan<byte> json, Row row)
    {
        row.Clear(_paths.Count);
        _sources = _sources.Length > 0 ? _sources : new int[Collects ? 2 * MostPaths : _paths.Count];
        _sources.AsSpan(0, _paths.Count).Fill(-1);
        try
        {
            var reader = new Utf8JsonReader(json, _options);
            reader.Read();
            Walk(ref reader, reader.TokenType is JsonTokenType.StartObject or JsonTokenType.StartArray ? 0 : Append(0, "value"u8), row);
            return !reader.Read();
        }
        catch (JsonException)
        {
            return false;
        }
    }

    private void Walk(ref Utf8JsonReader reader, int length, Row row)
    {
        if (length > LongestPath)
        {
            reader.Skip();
        }
        else if (reader.TokenType is not (JsonTokenType.StartObject or JsonTokenType.StartArray))
        {
            Take(ref reader, _path.AsSpan(0, length), row);
        }
        else if (length > 0 && !LeadsToAPath(_path.AsSpan(0, length)))
        {
            reader.Skip();
        }
        else if (reader.TokenType == JsonTokenType.StartObject)
        {
            while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
            {
                var longer = Append(length, CellText.Trim(Text(ref reader)));
                reader.Read();
                Walk(ref reader, longer, row);
            }
        }
        else
        {
            Span<byte> digits = stackalloc byte[11];
            for (var index = length == 0 ? 1 : 0; reader.Read() && reader.TokenType != JsonTokenType.EndArray; index++)
            {
                Utf8Formatter.TryFormat(index, digits, out var count);
                Walk(ref reader, Append(length, digits[..count]), row);
            }
        }
    }

    private int Append(int length, ReadOnlySpan<byte> name)
    {
        if (length + name.Length >= LongestPath)
        {
            return int.MaxValue;
        }

        if (length > 0)
        {
            _path[length++] = (byte)'.';
        }

        name.CopyTo(_path.AsSpan(length));
        return length + name.Length;
    }

    private bool LeadsToAPath(ReadOnlySpan<byte> prefix)
    {
        foreach (var path in _paths)
        {
            if (path.Length > prefix.Length && path[prefix.Length] == '.' && SameName(path.AsSpan(0, prefix.Length), prefix))
            {
                return true;
            }
        }

        return Collects;
    }

    private bool Has(ReadOnlySpan<byte> path)
    {
        foreach (var known in _paths)
        {
            if (SameName(known, path))
            {
                return true;
            }
        }

        return false;
    }

    private static bool SameName(ReadOnlySpan<byte> wanted, ReadOnlySpan<byte> found) =>
        Ascii.EqualsIgnoreCase(wanted, found) || IsSameAccented(wanted, found);

    private static bool IsSameAccented(ReadOnlySpan<byte> wanted, ReadOnlySpan<byte> found) =>
        !Ascii.IsValid(wanted) && !Ascii.IsValid(found) && CellText.Decode(found) == CellText.Decode(wanted);

    private void Take(ref Utf8JsonReader reader, ReadOnlySpan<byte> path, Row row)
    {
        var known = false;
        for (var i = 0; i < _paths.Count; i++)
        {
            // A name in another case serves until the exact one turns up.
            if (path.SequenceEqual(_paths[i]) || (_anyCase && row[i].IsEmpty && SameName(_paths[i], path))
                || (!Collects && IsSameAccented(_paths[i], path)))
            {
                (known, _sources[i]) = (true, (int)reader.TokenStartIndex);
                row.Set(i, reader.TokenType == JsonTokenType.Null ? default : Text(ref reader), reader.TokenType == JsonTokenType.Number);
            }
        }

        if (Collects && !known && (_paths.Count < MostPaths || (_paths.Count < 2 * MostPaths && _wanted!.Has(path))))
        {
            _paths.Add(path.ToArray());
            row.Add(default);
            Take(ref reader, path, row);
        }
    }

    private ReadOnlySpan<byte> Text(ref Utf8JsonReader reader)
    {
        if (!reader.ValueIsEscaped)
        {
            return reader.ValueSpan;
        }

        if (_scratch.Length < reader.ValueSpan.Length)
        {
            _scratch = new byte[2 * reader.ValueSpan.Length];
        }

        try
        {
            return _scratch.AsSpan(0, reader.CopyString(_scratch));
        }
        catch (InvalidOperationException)
        {
            return reader.ValueSpan;   // Half a surrogate pair, or not UTF-8: it stays as written.
        }
    }
}
