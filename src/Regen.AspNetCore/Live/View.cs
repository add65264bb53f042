using System.Text.Json;
using Regen.AspNetCore.Markup;
using Regen.Streaming;

namespace Regen.AspNetCore.Live;

/// <summary>
/// The messages for one open page. Each holds a screenful of cards, troubled ones first, however many series there are,
/// and leaves out the markup of those that the page already has.
/// </summary>
internal sealed class View(Board board, ViewRequest request)
{
    public const int PageSize = 24;

    private const string Firing = "firing", Worsened = "worsened";

    // Counted before the statuses: an interval may be ok, and yet bad news.
    private static readonly string[] Findings = [Firing, Worsened, Names.Of(ComparisonVerdict.Worse), Names.Of(ComparisonVerdict.Unsure)];

    private Dictionary<long, (SeriesResult Result, string Setting)> _sent = [];
    private string? _sentIncidents;

    /// <summary>The next message, as one line of JSON.</summary>
    public string Next()
    {
        // Read first: once the board has ended, what we go on to read is the last.
        var ended = board.HasEnded;
        var latest = board.Histories.Select(history => (History: history, Result: history.Latest)).ToList();
        var headlines = new Headlines(board, [.. latest.Select(each => each.Result)]);
        var named = latest.Where(each => request.MatchesName(each.Result))
            .Select(each => new Entry(each.History, each.Result, [.. headlines.Firing[each.Result.Identity]], each.History.Worsened))
            .ToList();
        var matching = request.Group is { } wanted ? named.FindAll(entry => entry.IsIn(wanted)) : named;
        var page = Math.Min(request.Page, (matching.Count - 1) / PageSize);
        var incidents = board.Incidents();
        var list = IncidentList.Draw(incidents, board, request);
        var message = new Message
        {
            Source = ResultHtml.Plain(board.Source),
            Title = headlines.Title,
            Ended = ended,
            Problem = board.Health.Blockage is { } problem ? SafeText.Of(problem) : null,
            Age = latest.Count == 0 ? "" : AgeOf(latest.Max(each => each.History.FreshAt), latest.Max(each => each.Result.Estimate.Time)),
            Health = Describe(board.Health),
            Headlines = headlines.ToArray(),
            Incidents = list == _sentIncidents ? null : list,
            Total = latest.Count,
            Matching = matching.Count,
            Page = page,
            First = page * PageSize,
            Groups = Groups(named),
            Cards = Place([.. matching.OrderBy(entry => entry.Rank).Skip(page * PageSize).Take(PageSize)], incidents),
        };
        _sentIncidents = list;
        return JsonSerializer.Serialize(message, PageJson.Readable.Message);
    }

    private static Group[] Groups(List<Entry> entries)
    {
        var statuses = entries.CountBy(entry => entry.Result.Estimate.Status).ToDictionary();
        return
        [
            .. Findings.Select(group => new Group(group, group, entries.Count(entry => entry.IsIn(group)))),
            .. Urgency.Statuses.Select(status => new Group(Names.Of(status), ResultHtml.Label(status), statuses.GetValueOrDefault(status))),
        ];
    }

    private static string Describe(RunHealth health)
    {
        (long Count, string What)[] counts =
        [
            (health.Observations.Value, "observation"),
            (health.Skipped.Value, "skipped value"),
            (health.Dropped(), "dropped value"),
            (health.RefusedKeys.Value, "refused key"),
            (health.CheckpointFailures.Value, "failed checkpoint"),
        ];
        return string.Join(" · ", counts.Where(c => c.Count > 0).Select(c => ResultHtml.Counted(c.Count, c.What)));
    }

    // Values that have only just been read may still be old, as in a backlog. Their own timestamp is then given too.
    private string AgeOf(double freshAt, DateTimeOffset? timestamp)
    {
        var arrival = DateTimeOffset.UnixEpoch.AddSeconds(freshAt);
        var dated = (arrival - timestamp)?.Duration() > TimeSpan.FromMinutes(2)
            ? $", dated {TimeText.Of(timestamp!.Value, request.Offset)}"
            : "";
        return $"last new data {TimeText.Span(board.Clock.GetUtcNow() - arrival)} ago{dated}";
    }

    private Placed[] Place(List<Entry> shown, List<Incident> incidents)
    {
        var bySeries = incidents.ToLookup(incident => incident.Fired.Identity);
        var names = new ShortNames(shown.Select(entry => entry.Result.Estimate.Series));
        var had = _sent;
        _sent = [];
        return [.. shown.Select(entry =>
        {
            var (history, result) = (entry.History, entry.Result);

            // A card depends on more than its result: on the names beside it, and on what has fired on its series.
            Incident[] own = [.. bySeries[result.Identity]];
            var setting = string.Join('\n', [names[result.Estimate.Series], own.LastOrDefault()?.Fired.Id, .. entry.Alerts]);
            var isKnown = had.TryGetValue(history.Id, out var sent) && ReferenceEquals(sent.Result, result) && sent.Setting == setting;
            _sent[history.Id] = (result, setting);
            var html = isKnown ? null : Card.Draw(history, entry.Alerts, own, board, request, names);
            return new Placed(history.Id, html, AgeOf(history.FreshAt, result.Estimate.Time));
        })];
    }

    /// <param name="History">The card's history.</param>
    /// <param name="Result">Its latest result.</param>
    /// <param name="Alerts">The rules that fire on its series, on any statistic.</param>
    /// <param name="Worsening">The size of a recent change for the worse.</param>
    private sealed record Entry(ResultHistory History, SeriesResult Result, string[] Alerts, double Worsening)
    {
        /// <summary>What is firing or has failed; the other cards of those series; the largest change for the worse; the status.</summary>
        public (bool, bool, double, int, long) Rank =>
            (Urgency.Of(Result.Estimate) >= 0, Alerts.Length == 0, -Worsening, Urgency.Of(Result.Estimate), History.Id);

        public bool IsIn(string group) => group switch
        {
            Firing => Alerts.Length > 0,
            Worsened => Worsening > 0,
            _ => group == Names.Of(Result.Estimate.Status)
                || (Result.Estimate.Comparison is { } change && group == Names.Of(change.Verdict)),
        };
    }
}
