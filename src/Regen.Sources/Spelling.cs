namespace Regen.Connectors;

/// <summary>Guesses what a mistyped name was meant to be.</summary>
internal static class Spelling
{
    private const int LongestName = 100;

    /// <summary>The name that is fewest slips away, whatever the case; null if none is near enough to suggest.</summary>
    public static string? Nearest(string typed, IEnumerable<string> names) => typed.Length > LongestName ? null : names
        .Where(name => name.Length <= LongestName)
        .Select(name => (Name: name, Slips: Slips(typed.ToUpperInvariant(), name.ToUpperInvariant())))
        .Where(guess => guess.Slips <= Math.Max(1, Math.Max(typed.Length, guess.Name.Length) / 3))
        .OrderBy(guess => guess.Slips)
        .FirstOrDefault().Name;

    /// <summary>The names that are nearest, however far. One that holds the typed text counts as two slips away.</summary>
    public static string[] NearestFew(string typed, IEnumerable<string> names, int count)
    {
        typed = typed[..Math.Min(typed.Length, LongestName)].ToUpperInvariant();
        int Distance(string name) => Math.Min(Slips(typed, name), name.Contains(typed, StringComparison.Ordinal) ? 2 : int.MaxValue);
        return [.. names.OrderBy(name => Distance(name.ToUpperInvariant())).ThenBy(name => name.Length).Take(count)];
    }

    // The edit distance, where swapping two neighbours counts as one slip.
    private static int Slips(string a, string b)
    {
        var slips = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                slips[i, j] = i == 0 || j == 0
                    ? i + j
                    : Math.Min(Math.Min(slips[i - 1, j], slips[i, j - 1]) + 1, slips[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    slips[i, j] = Math.Min(slips[i, j], slips[i - 2, j - 2] + 1);
                }
            }
        }

        return slips[a.Length, b.Length];
    }
}
