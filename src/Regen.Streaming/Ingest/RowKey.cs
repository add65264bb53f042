namespace Regen.Streaming;

/// <summary>What the key columns of a row hold. Rows with the same cells nearly always share one object.</summary>
/// <param name="series">The name of the series; empty if no key names one.</param>
/// <param name="labels">The parts of the name, by column.</param>
internal sealed class RowKey(string series, IReadOnlyDictionary<string, string>? labels = null)
{
    /// <summary>What stands for an empty cell.</summary>
    public const string Blank = "(blank)";

    public string Series => series;

    public IReadOnlyDictionary<string, string>? Labels => labels;

    /// <summary>The row's side of a comparison, if that is read.</summary>
    public string? By { get; init; }

    /// <summary>The row's run, if that is read.</summary>
    public string? Run { get; init; }

    /// <summary>The unit that the name of these rows' values gives, where that differs from key to key.</summary>
    public string? ColumnUnit { get; set; }

    /// <summary>Where these rows went last, which spares the next ones a look-up.</summary>
    public Series? Destination { get; set; }

    /// <summary>The key of these columns' texts: the text of a lone one, else <c>A=x,B=y</c>.</summary>
    public static RowKey Of(IReadOnlyList<string> names, IReadOnlyList<string> texts)
    {
        var labels = new Dictionary<string, string>(StringComparer.Ordinal);
        var name = "";
        for (var i = 0; i < names.Count; i++)
        {
            var text = labels[names[i]] = texts[i].Length == 0 ? Blank : texts[i];
            name = names.Count == 1 ? text : $"{name}{(i > 0 ? "," : "")}{names[i]}={Unmistakable(text)}";
        }

        return new(name, names.Count == 0 ? null : LabelSet.Of(labels));
    }

    /// <summary>Quotes a text that could pass for two parts, so that no two combinations share a name.</summary>
    private static string Unmistakable(string text) =>
        text[0] == '"' || (text.IndexOf(',', StringComparison.Ordinal) is >= 0 and var comma && text.AsSpan(comma).Contains('='))
            ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : text;
}
