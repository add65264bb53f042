using System.Buffers.Text;

namespace Regen.Connectors.Kafka;

/// <summary>Turns a record into rows, with a cell for each path: one row, or with <c>[]</c> in a path one for each item.</summary>
/// <remarks>
/// A record that is not JSON is the field <c>value</c>, or has the groups of a pattern as its fields.
/// Its timestamp is <c>@timestamp</c>, unless it has a field of that name.
/// </remarks>
internal sealed class RecordRows
{
    public const string Timestamp = "@timestamp";

    private readonly JsonFields _fields;
    private readonly JsonLists? _lists;
    private readonly LinePattern? _pattern;
    private readonly Row _groups = new();
    private readonly int[] _timestampCells;

    // For each cell of a record that is not JSON, the group that fills it, or 0 for the whole record; -1 if there is none.
    private readonly int[] _sources;
    private readonly bool _needsJson;
    private DateTimeOffset? _timestamp;
    private int _count;
    private int _next;

    /// <param name="paths">The value's comes first.</param>
    /// <param name="options">The pattern, if any, and the limits.</param>
    public RecordRows(string[] paths, ReadOptions options)
    {
        _fields = new JsonFields(paths, options.MaxJsonDepth);
        _pattern = options.Pattern is null ? null : new LinePattern(options.Pattern);
        _lists = _pattern is null && paths.Any(JsonLists.IsListPath) ? new JsonLists(paths, options.MaxJsonDepth) : null;
        _timestampCells = [.. Enumerable.Range(0, paths.Length).Where(cell => paths[cell] == Timestamp)];
        _sources = Array.ConvertAll(paths, path => _pattern is null ? IsWholeRecord(path) ? 0 : -1 : GroupOf(path, _pattern));
        _needsJson = _sources.Count(source => source < 0) > _timestampCells.Length;
    }

    /// <summary>The row that <see cref="Next"/> moved to.</summary>
    public Row Row { get; } = new();

    /// <summary>Whether the record is JSON, and read as such.</summary>
    public bool HasFields { get; private set; }

    public bool HasLists => _lists is not null;

    public bool HasMore => _next < _count;

    /// <summary>A group's place, by its name or its number from 1; -1 if there is none. The only group is also <c>value</c>.</summary>
    public static int GroupOf(string path, LinePattern pattern) =>
        Array.FindIndex(pattern.Names, name => ColumnNames.Same(name, path)) is >= 0 and var named ? named
        : ColumnNames.IsNumber(path, out var number) && number >= 1 && number <= pattern.Names.Length ? number - 1
        : path == "value" && pattern.Names.Length == 1 ? 0
        : -1;

    public static bool IsWholeRecord(string path) => path is "value" or "1";

    public static bool IsJson(ReadOnlySpan<byte> text) => text is [(byte)'{' or (byte)'[', ..];

    public static ReadOnlySpan<byte> Unquoted(ReadOnlySpan<byte> text) => text is [(byte)'"', .. var quoted, (byte)'"'] ? quoted : text;

    /// <summary>Takes a record's trimmed text, and returns what is wrong with it, if anything is. It may have no rows.</summary>
    public string? Load(ReadOnlySpan<byte> text, DateTimeOffset? timestamp)
    {
        (HasFields, _timestamp, _next, _count) = (_pattern is null && IsJson(text), timestamp, 0, 0);
        string? problem = null;
        if (HasFields)
        {
            _count =
                _lists is null ? _fields.TryRead(text, Row, out problem) ? 1 : 0 : _lists.TryLoad(text, out problem) ? _lists.Count : 0;
        }
        else if (_pattern is null && _needsJson)
        {
            problem = $"{Excerpt.Of(text)} is not a JSON object, so it has no fields";
        }
        else if (_pattern?.TryRead(text, _groups) ?? true)
        {
            Row.Clear(_sources.Length);
            for (var cell = 0; cell < _sources.Length; cell++)
            {
                Row.Set(cell, _sources[cell] < 0 ? default : _pattern is null ? Unquoted(text) : _groups[_sources[cell]]);
            }

            _count = 1;
        }

        return problem;
    }

    /// <summary>Moves to the record's first row, or its next.</summary>
    public bool Next()
    {
        if (!HasMore)
        {
            return false;
        }

        _lists?.Fill(_next, Row);
        _next++;
        if (_timestampCells.Length > 0 && _timestamp is { } time)
        {
            SetTimestamp(time);
        }

        return true;
    }

    private void SetTimestamp(DateTimeOffset time)
    {
        Span<byte> text = stackalloc byte[40];
        Utf8Formatter.TryFormat(time.UtcDateTime, text, out var length, 'O');
        foreach (var cell in _timestampCells)
        {
            if (Row[cell].IsEmpty)
            {
                Row.Set(cell, text[..length]);
            }
        }
    }
}
