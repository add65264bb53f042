using System.Text;
using System.Text.RegularExpressions;

namespace Regen.Connectors;

/// <summary>A regular expression whose named groups are a line's columns. Matching takes time in proportion to the line.</summary>
internal sealed class LinePattern
{
    private readonly Regex _regex;
    private readonly int[] _groups;

    /// <exception cref="ArgumentException">The pattern is malformed.</exception>
    /// <exception cref="NotSupportedException">It cannot be matched in linear time.</exception>
    public LinePattern(string pattern)
    {
        // Python, Go and PCRE also write a named group with a P.
        _regex = new Regex(
            pattern.Replace("(?P<", "(?<", StringComparison.Ordinal),
            RegexOptions.NonBacktracking | RegexOptions.ExplicitCapture | RegexOptions.CultureInvariant);
        Names = _regex.GetGroupNames()[1..];
        _groups = Array.ConvertAll(Names, _regex.GroupNumberFromName);
    }

    public string[] Names { get; }

    /// <summary>What is wrong with a pattern, to follow the option's name; null if nothing is.</summary>
    public static string? Problem(string pattern)
    {
        try
        {
            return new LinePattern(pattern).Names.Length > 0 ? null : @"must have a named group for each column, such as (?<ms>\d+)";
        }
        catch (ArgumentException e)
        {
            return $"is not a regular expression: {SafeText.Of(e.Message).TrimEnd('.')}";
        }
        catch (NotSupportedException)
        {
            return "must match in linear time, so it cannot look ahead or behind, refer back, or repeat a part thousands of times";
        }
    }

    /// <summary>Fills one cell for each name from the line's first match; false if it has none.</summary>
    public bool TryRead(ReadOnlySpan<byte> line, Row row)
    {
        // A pattern is written for the line as it looks, unless it names the colour codes itself.
        var plain = Colours.Strip(line);
        var match = _regex.Match(CellText.Decode(plain));
        match = match.Success || plain.Length == line.Length ? match : _regex.Match(CellText.Decode(line));
        row.Clear();
        for (var i = 0; match.Success && i < _groups.Length; i++)
        {
            row.Add(Encoding.UTF8.GetBytes(match.Groups[_groups[i]].Value));
        }

        return match.Success;
    }
}
