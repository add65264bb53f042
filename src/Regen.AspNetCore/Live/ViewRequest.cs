using System.Globalization;
using Microsoft.AspNetCore.Http;
using Regen.Streaming;

namespace Regen.AspNetCore.Live;

/// <summary>What one open page wants to see.</summary>
internal sealed record ViewRequest
{
    private const int LongestLinkedKey = 500;

    // What the viewer chose, which a link to a series keeps for the way back.
    private static readonly string[] Choices = ["filter", "status", "page", "axis", "incidents"];

    /// <summary>Words that must each be somewhere in a result's series, statistic or topic, in any case.</summary>
    public IReadOnlyList<string> Words { get; init; } = [];

    /// <summary>The one series to show, by its exact key. The filters and the page then wait for the way back.</summary>
    public string? Series { get; init; }

    /// <summary>The name of a status, a verdict or another <see cref="Live.Group"/>.</summary>
    public string? Group { get; init; }

    /// <summary>Counted from 0.</summary>
    public int Page { get; init; }

    /// <summary>The width of a chart in pixels.</summary>
    public int Width { get; init; } = 400;

    /// <summary>How far the viewer's clock is ahead of UTC.</summary>
    public TimeSpan Offset { get; init; }

    public bool OverObservations { get; init; }

    /// <summary>How many seconds a chart reaches back; null for all of its history.</summary>
    public int? Reach { get; init; }

    /// <summary>Whether the viewer has asked for more incidents than the first few.</summary>
    public bool ListsMany { get; init; }

    private IReadOnlyList<(string Name, string Value)> Chosen { get; init; } = [];

    /// <summary>
    /// Never fails: people edit addresses, so a number that is unreadable or out of range gets the nearest sensible value.
    /// </summary>
    public static ViewRequest From(IQueryCollection query)
    {
        int Number(string name, int usual, int least, int most) =>
            int.TryParse(query[name], CultureInfo.InvariantCulture, out var number) ? Math.Clamp(number, least, most) : usual;

        var request = new ViewRequest
        {
            Series = query["series"],
            Width = Number("width", 400, 200, 2000),
            Offset = TimeSpan.FromMinutes(Number("offset", 0, -1440, 1440)),
            OverObservations = query["axis"] == "observations",
            Reach = int.TryParse(query["axis"], CultureInfo.InvariantCulture, out var seconds) && seconds > 0 ? seconds : null,
            ListsMany = query["incidents"] == "more",
            Chosen = [.. Choices.Where(query.ContainsKey).Select(name => (name, query[name].ToString()))],
        };
        return request.Series is not null ? request : request with
        {
            Words = [.. query["filter"].ToString().Split(' ', StringSplitOptions.RemoveEmptyEntries).Take(8)],
            Group = query["status"] is [{ Length: > 0 } group, ..] ? group : null,
            Page = Number("page", 0, 0, int.MaxValue),
        };
    }

    /// <summary>The address of one series' page; null if its key, once escaped, might not fit in a request line.</summary>
    public string? LinkTo(string series) => series.Length <= LongestLinkedKey ? Address([("series", series), .. Chosen]) : null;

    /// <summary>The address of this view with a longer or a shorter list of incidents.</summary>
    public string LinkToList(bool many) =>
        Address([("series", Series), .. Chosen.Where(choice => choice.Name != "incidents"), ("incidents", many ? "more" : null)]);

    public bool MatchesName(SeriesResult result) => Matches(result.Estimate.Series, result.Estimate.Statistic, result.Topic);

    public bool Matches(SeriesEvent news) => Matches(news.Series, news.Rule, news.Topic);

    private bool Matches(string series, string? about, string? topic) =>
        (Series is null || Series == series) && Words.All(word => Has(series, word) || Has(about, word) || Has(topic, word));

    private static string Address(List<(string Name, string? Value)> query) =>
        "?" + string.Join(
            '&', query.Where(each => each.Value is not null).Select(each => $"{each.Name}={Uri.EscapeDataString(each.Value!)}"));

    private static bool Has(string? text, string word) => text?.Contains(word, StringComparison.OrdinalIgnoreCase) == true;
}
