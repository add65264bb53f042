using System.Globalization;
using System.Text;

namespace Regen.Connectors.Notifications;

/// <summary>Words events for a chat. A key may come from anyone who sends a request, so it can make no mention, link or markup.</summary>
internal static class ChatText
{
    private const int MostLines = 10, LongestName = 200, LongestSentence = 400;

    // A space of no width: it cannot be seen, and a chat no longer recognises what it splits.
    private const string Split = "\u200b";

    public static string Of(IReadOnlyList<Notice> notices)
    {
        // An alert that has both fired and cleared gets one line, so that nobody takes it to be firing still.
        var incidents = notices.GroupBy(notice => notice.Id).OrderBy(events => !events.Last().IsFiring).ToList();
        List<string> lines = [.. incidents.Take(MostLines).Select(events => Line(events.First(), events.Last()))];
        if (incidents.Count > 1)
        {
            var firing = incidents.Count(events => events.Last().IsFiring);
            string?[] counts = [Counted(firing, "fired"), Counted(incidents.Count - firing, "cleared")];
            lines.Insert(0, $"{string.Join(", and ", counts.OfType<string>())}.");
        }

        if (incidents.Count > MostLines)
        {
            lines.Add(string.Create(CultureInfo.InvariantCulture, $"And {incidents.Count - MostLines:N0} more."));
        }

        return string.Join('\n', lines);
    }

    private static string? Counted(int count, string what) =>
        count == 0 ? null : string.Create(CultureInfo.InvariantCulture, $"{count:N0} {(count == 1 ? "alert" : "alerts")} {what}");

    private static string Line(Notice first, Notice last)
    {
        var state = last.IsFiring ? "FIRING" : first.IsFiring ? "Fired and cleared" : "Cleared";
        var series = last.Series.Name.Length > 0 ? $" on `{Inert(last.Series.Name, LongestName)}`" : "";
        return $"{state}: {Inert(last.Rule, LongestName)}{series}. {Inert(last.Reason, LongestSentence)}";
    }

    // Slack reads <...> as a mention or a link. Mattermost reads @name and [text](link). Both make a link of a bare URL.
    private static string Inert(string text, int longest) => new StringBuilder(SafeText.Of(Shortened(text, longest)))
        .Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;").Replace('`', '\'')
        .Replace("@", $"@{Split}").Replace("://", $":{Split}//").Replace("www.", $"www{Split}.").Replace("](", $"]{Split}(")
        .ToString();

    private static string Shortened(string text, int longest) =>
        text.Length <= longest ? text : $"{text[..(char.IsHighSurrogate(text[longest - 1]) ? longest - 1 : longest)]}...";
}
