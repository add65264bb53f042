using System.Globalization;

namespace Regen.Connectors;

/// <summary>Finds a column by what the user called it.</summary>
internal static class ColumnNames
{
    private const int MostListed = 40;

    /// <summary>Whether two names differ at most in case, and in spaces, hyphens and underscores between words.</summary>
    public static bool Same(string a, string b) => a.Length > 0 && Plain(a) == Plain(b);

    public static bool IsNumber(string name, out int number) => int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out number);

    /// <summary>The column with this exact name, else with the same name loosely, else with this number from 1. If none has a name, the error says why.</summary>
    public static int Find(string[] names, string wanted, string flag, string? whyUnnamed)
    {
        var name = wanted.Trim();
        var found = Matching(names, other => other.Length > 0 && other == name);
        found = found.Count > 0 ? found : Matching(names, other => Same(other, name));
        found = found.Count > 0 ? found : Matching(names, other => Same(other, JsonFields.Normalise(name)));
        if (found.Count > 1)
        {
            throw new InputException($"Columns {found[0] + 1} and {found[1] + 1} are both named {Excerpt.Of(name)}. Give {flag} the number of one.");
        }

        return found.Count == 1 ? found[0]
            : IsNumber(name, out var number) && number >= 1 && number <= names.Length ? number - 1
            : throw NotFound(names, name, flag, whyUnnamed);
    }

    /// <summary>The column's name, or its number.</summary>
    public static string Label(string[] names, int column) =>
        names[column].Length > 0 ? names[column] : (column + 1).ToString(CultureInfo.InvariantCulture);

    public static string List(string[] names, IEnumerable<int> columns)
    {
        var all = columns.ToList();
        var listed = string.Join(", ", all.Take(MostListed).Select(i => names[i].Length > 0 ? Excerpt.Of(names[i]) : Label(names, i)));
        return all.Count > MostListed ? $"{listed} and {Excerpt.Count(all.Count - MostListed)} more" : listed;
    }

    /// <summary>A sentence, after a space, for JSON with a long list inside a record, which may be the series; otherwise nothing.</summary>
    public static string ListHint(string[] names)
    {
        // Items count from 0, so a list that has this one is long.
        const string Item = ".20.";
        var lists = names.Select(name => $"{name}.".IndexOf(Item, StringComparison.Ordinal) is > 0 and var end ? name[..end] : null).OfType<string>().Distinct().Take(5).ToList();
        return lists.Count == 0 ? ""
            : $" Each record gives one value, so if the series is a list inside one ({string.Join(", ", lists.Select(list => Excerpt.Of(list)))}), pass that list alone, as jq can.";
    }

    /// <summary>Whether the name is a usual one for the time column, leaving aside a unit or zone after it.</summary>
    public static bool IsTime(string name)
    {
        var words = name[(name.LastIndexOf('.') + 1)..].ToLowerInvariant().Split([' ', '_', '-', '(', ')', '[', ']', '@'], StringSplitOptions.RemoveEmptyEntries);
        var count = words is [_, .., "s" or "sec" or "seconds" or "ms" or "millis" or "us" or "ns" or "utc"] ? words.Length - 1 : words.Length;
        return string.Concat(words[..count]) is "time" or "timestamp" or "t" or "ts" or "date" or "datetime" or "epoch" or "unixtime" or "unixtimestamp" or "epochtime";
    }

    /// <summary>The column that is named as holding the values' units, or -1.</summary>
    public static int OfUnits(string[] names) => Array.FindIndex(names, name => Same(name, "unit") || Same(name, "units"));

    private static string Plain(string name) =>
        string.Join(' ', name.ToLowerInvariant().Split([' ', '_', '-', '\t', '\r', '\n', '\u00a0'], StringSplitOptions.RemoveEmptyEntries)) is { Length: > 0 } plain ? plain : name;

    private static List<int> Matching(string[] names, Func<string, bool> test)
    {
        var found = new List<int>();
        for (var i = 0; i < names.Length; i++)
        {
            if (test(names[i]))
            {
                found.Add(i);
            }
        }

        return found;
    }

    private static InputException NotFound(string[] names, string name, string flag, string? whyUnnamed)
    {
        var start = $"There is no column {Excerpt.Of(name)} for {flag}.";
        if (flag == "--where" && name is [.., '!' or '<' or '>'])
        {
            return new InputException($"{start} A condition can only be COLUMN=TEXT; repeat it to keep several texts.");
        }

        if (names.All(other => other.Length == 0))
        {
            return new InputException($"{start} {whyUnnamed ?? "The input has no header; if its first line holds names, give --header yes."} Columns go by number, from 1 to {names.Length}.");
        }

        var nearest = Spelling.Nearest(name, names.Where(other => other.Length > 0))
            ?? names.Where(other => name.Length > 2 && other.Contains(name, StringComparison.OrdinalIgnoreCase)).MinBy(other => other.Length)
            ?? names.Where(other => other.Length > 2 && name.Contains(other, StringComparison.OrdinalIgnoreCase)).MaxBy(other => other.Length);
        var hint = nearest is null || IsNumber(name, out _) ? "" : $" Did you mean {Excerpt.Of(nearest)}?";
        return new InputException($"{start}{hint}{ListHint(names)} The columns are {List(names, Enumerable.Range(0, names.Length))}.");
    }
}
