using System.Text;

namespace Regen.AspNetCore.Markup;

/// <summary>
/// Names that are shown together, with control characters spelled out. A very long one keeps its two ends, and the places where
/// it parts from the others. Every pair is compared, so it is for a page of names.
/// </summary>
internal sealed class ShortNames
{
    private const int Longest = 160, End = 40, BeforeDifference = 16, FromDifference = 24, PlacesAtEachEnd = 2;

    private readonly Dictionary<string, string> _shortened = [];

    public ShortNames(IEnumerable<string> names)
    {
        var all = names.Where(name => name.Length > Longest).Distinct().ToList();
        foreach (var name in all)
        {
            // The last place tells it from the name that is most like it, and the first from most of the others.
            var places = all.Where(other => other != name).Select(other => name.AsSpan().CommonPrefixLength(other))
                .Distinct().Order().ToList();
            _shortened[name] = Shorten(name, places.Take(PlacesAtEachEnd).Concat(places.TakeLast(PlacesAtEachEnd)));
        }
    }

    public string this[string name] => SafeText.Of(_shortened.GetValueOrDefault(name, name));

    private static string Shorten(string name, IEnumerable<int> differences)
    {
        (int From, int To)[] kept =
            [(0, End), .. differences.Select(at => (at - BeforeDifference, at + FromDifference)), (name.Length - End, name.Length)];
        var (text, done) = (new StringBuilder(), 0);
        foreach (var (from, to) in kept.Select(part => (Whole(part.From), Whole(part.To))).Order())
        {
            if (to > done)
            {
                text.Append(from > done ? "…" : "").Append(name.AsSpan(Math.Max(from, done)..to));
                done = to;
            }
        }

        return text.ToString();

        // No cut may fall inside a surrogate pair.
        int Whole(int at) => at <= 0 ? 0 : at >= name.Length ? name.Length : char.IsLowSurrogate(name[at]) ? at - 1 : at;
    }
}
