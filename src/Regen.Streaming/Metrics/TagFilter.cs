namespace Regen.Streaming;

/// <summary>
/// Conditions on a measurement's tags. Each tag that is named must have one of its <c>=</c> values, and none of its <c>!=</c> values.
/// </summary>
internal sealed class TagFilter(IEnumerable<string> conditions)
{
    private readonly (string Tag, string[] Wanted, string[] Unwanted)[] _tags =
    [
        .. from condition in conditions.Select(text => Parse(text)!.Value)
           group condition by condition.Tag into same
           select (same.Key, same.Where(c => c.IsWanted).Select(c => c.Value).ToArray(),
               same.Where(c => !c.IsWanted).Select(c => c.Value).ToArray()),
    ];

    public static (string Tag, bool IsWanted, string Value)? Parse(string? condition) =>
        condition?.Split('=', 2, StringSplitOptions.TrimEntries) is [var left, var value] && left.TrimEnd('!', ' ') is { Length: > 0 } tag
            ? (tag, !left.EndsWith('!'), value)
            : null;

    /// <summary>A tag that is missing counts as empty.</summary>
    public bool Keeps(ReadOnlySpan<KeyValuePair<string, object?>> tags)
    {
        foreach ((string tag, string[] wanted, string[] unwanted) in _tags)
        {
            string value = SeriesKey.Find(tags, tag) ?? "";
            if ((wanted.Length > 0 && !wanted.Contains(value)) || unwanted.Contains(value))
            {
                return false;
            }
        }

        return true;
    }
}
