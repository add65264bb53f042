using System.Globalization;
using System.Text;
using System.Text.Json;

namespace Regen.Connectors;

/// <summary>
/// Makes rows of one JSON record, by paths in which <c>[]</c> stands for each item of a list. A shorter path repeats for each
/// row under it, and lists side by side go by index. The first path is the value's: its lists say how many rows there are.
/// Any other path that ends on an item with no text of its own, such as an inner list, gives the item's number from 1.
/// </summary>
/// <remarks>Rows are made as they are asked for, so memory is the record's text and a fixed number of recent rows.</remarks>
internal sealed class JsonLists(IEnumerable<string> paths, int maxDepth)
{
    private const int MostPaths = 512;
    private const int ItemsSurveyed = 20;

    /// <summary>A reader that looked ahead goes back by fewer rows than this, as a rule. Further back, the walk starts again.</summary>
    private const int RecentRows = 1024;

    /// <summary>For each path, the names before, between and after its lists.</summary>
    private readonly string[][][] _steps =
    [
        .. paths.Select(path => Array.ConvertAll(
            JsonFields.Normalise(path).Split("[]"), part => part.Split('.', StringSplitOptions.RemoveEmptyEntries))),
    ];

    private readonly List<Cell[]> _recent = [];
    private byte[] _text = [];
    private JsonValue _record;
    private IEnumerator<Cell[]>? _walk;
    private int _walked;

    /// <summary>How many rows the record in hand has.</summary>
    public int Count { get; private set; }

    public static bool IsListPath(string path) => JsonFields.Normalise(path).Contains("[]", StringComparison.Ordinal);

    /// <summary>Takes a record in hand; false, with the reason, if it is not JSON.</summary>
    public bool TryLoad(ReadOnlySpan<byte> json, out string? problem)
    {
        (Count, problem) = (0, null);
        _text = _text.Length < json.Length ? new byte[json.Length] : _text;
        JsonText.WithoutNonFinite(json).CopyTo(_text);
        try
        {
            _record = JsonValue.Parse(_text.AsMemory(0, json.Length), maxDepth);
        }
        catch (JsonException)
        {
            problem = JsonFields.Refusal(json, maxDepth);
            return false;
        }

        StartWalk();
        while (_steps.Length > 0 && WalkOn())
        {
            Count++;
        }

        return true;
    }

    /// <summary>Fills one cell for each path.</summary>
    public void Fill(int index, Row row)
    {
        if (index < _walked - RecentRows)
        {
            StartWalk();
        }

        while (_walked <= index)
        {
            WalkOn();
        }

        row.Clear(_steps.Length);
        for (var path = 0; path < _steps.Length; path++)
        {
            var (value, item) = _recent[index % RecentRows][path];
            var isNumbered = path > 0 && _steps[path] is [_, .., []] && (value.IsList || value.IsObject);
            row.Set(path, isNumbered ? Encoding.ASCII.GetBytes(item.ToString(CultureInfo.InvariantCulture)) : value.Text, value.IsNumber);
        }
    }

    /// <summary>Adds the paths that the record in hand has, up to 512 in all.</summary>
    public void AddPathsTo(List<string> found) => AddPaths(_record, "", found);

    private static void AddPaths(JsonValue value, string path, List<string> found)
    {
        if (value.IsObject || value.IsList)
        {
            foreach (var (name, child) in value.Children().Take(value.IsList ? ItemsSurveyed : int.MaxValue))
            {
                AddPaths(child, name is null ? path + "[]" : $"{path}.{name}", found);
            }
        }
        else if (found.Count < MostPaths && !found.Contains(path.TrimStart('.')))
        {
            found.Add(path.TrimStart('.'));
        }
    }

    private void StartWalk() =>
        (_walk, _walked) = (Rows(Array.ConvertAll(_steps, steps => new Cell(_record.Follow(steps[0]), 0)), 1).GetEnumerator(), 0);

    private bool WalkOn()
    {
        if (!_walk!.MoveNext())
        {
            return false;
        }

        if (_recent.Count <= _walked % RecentRows)
        {
            _recent.Add(new Cell[_steps.Length]);
        }

        _walk.Current.CopyTo(_recent[_walked++ % RecentRows], 0);
        return true;
    }

    /// <summary>The rows under these cells, each of which is where its path stands before its list of this depth.</summary>
    private IEnumerable<Cell[]> Rows(Cell[] outer, int depth)
    {
        var deepest = _steps.Max(steps => steps.Length);
        if (deepest <= depth)
        {
            yield return outer;
            yield break;
        }

        var lists = Array.ConvertAll(outer, cell => (cell.Value.IsList ? cell.Value : default).Children().GetEnumerator());
        var inner = (Cell[])outer.Clone();
        var isInValuesList = _steps[0].Length > depth;
        for (var item = 1; ; item++)
        {
            // A value is never lost because another path's list is empty.
            var isRow = !isInValuesList && item == 1;
            for (var path = 0; path < inner.Length; path++)
            {
                if (_steps[path].Length > depth)
                {
                    var hasItem = lists[path].MoveNext();
                    inner[path] = hasItem ? new Cell(lists[path].Current.Value.Follow(_steps[path][depth]), item) : default;
                    isRow |= hasItem && (path == 0 || !isInValuesList);
                }
            }

            if (!isRow)
            {
                yield break;
            }

            if (deepest == depth + 1)
            {
                yield return inner;
                continue;
            }

            foreach (var row in Rows(inner, depth + 1))
            {
                yield return row;
            }
        }
    }

    /// <summary>Where a path stands, and which item of its innermost list that is in.</summary>
    private readonly record struct Cell(JsonValue Value, int Item);
}
