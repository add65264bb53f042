using System.Globalization;

namespace Regen.Connectors;

/// <summary>Finds a column by what the user called it.</summary>
internal static class ColumnNames
{
    public const int MostListed = 40;

    /// <summary>Whether two names differ at most in case, and in spaces, hyphens and underscores between words.</summary>
    public static bool Same(string a, string b) => a.Length > 0 && Plain(a) == Plain(b);

    public static bool IsNumber(string name, out int number) =>
        int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out number);

    /// <summary>The column that the user means, or -1.</summary>
    public static int IndexOf(string[] names, string wanted) => Named(names, wanted.Trim()) is [var first, ..] ? first : -1;

    /// <summary>The column with this exact name, else with the same name loosely, else with this number from 1.</summary>
    public static int Find(Sample sample, string wanted, string flag)
    {
        var name = wanted.Trim();
        var found = Named(sample.Format.Names, name);
        if (found.Count > 1)
        {
            throw new InputException(
                $"Columns {found[0] + 1} and {found[1] + 1} are both named {Excerpt.Of(name)}. Give {flag} the number of one.");
        }

        return found.Count == 1 ? found[0]
            : IsNumber(name, out var number) && number >= 1 && number <= sample.Format.Names.Length ? number - 1
            : throw new ColumnAdvice(sample).NotFound(name, flag);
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

    /// <summary>Whether the name is a usual one for the time column, leaving aside a unit or zone after it.</summary>
    public static bool IsTime(string name)
    {
        var words = name[(name.LastIndexOf('.') + 1)..].ToLowerInvariant()
            .Split([' ', '_', '-', '(', ')', '[', ']', '@'], StringSplitOptions.RemoveEmptyEntries);
        var count = words is [_, .., "s" or "sec" or "seconds" or "ms" or "millis" or "us" or "ns" or "utc"]
            ? words.Length - 1
            : words.Length;
        return string.Concat(words[..count]) is "time" or "timestamp" or "t" or "ts" or "date" or "datetime" or "epoch" or "unixtime"
            or "unixtimestamp" or "epochtime";
    }

    /// <summary>The column that is named as holding the values' units, or -1.</summary>
    public static int OfUnits(string[] names) => Array.FindIndex(names, name => Same(name, "unit") || Same(name, "units"));

    private static string Plain(string name)
    {
        var words = name.ToLowerInvariant().Replace('_', ' ').Replace('-', ' ').Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        return words.Length > 0 ? string.Join(' ', words) : name;
    }

    private static List<int> Named(string[] names, string name)
    {
        var found = Matching(names, other => other.Length > 0 && other == name);
        found = found.Count > 0 ? found : Matching(names, other => Same(other, name));
        found = found.Count > 0 ? found : Matching(names, other => Same(other, JsonFields.Normalise(name)));

        // A field of a list's items goes by its own name too.
        found = found.Count > 0 ? found : Matching(names, other => other.EndsWith($"[].{name}", StringComparison.OrdinalIgnoreCase));

        // So does one that ends in a colon or a note, such as "Device:" or "lat (ms,95%)".
        return found.Count > 0 || IsNumber(name, out _)
            ? found
            : Matching(names, other => Same(other.Split('(')[0].TrimEnd(':', ' '), name));
    }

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
}
