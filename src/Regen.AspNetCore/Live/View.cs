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

    // Counted before the statuses: a result may be ok, and yet bad news.
    private static readonly string[] Findings = [ViewRequest.Firing, Names.Of(ComparisonVerdict.Worse), Names.Of(ComparisonVerdict.Unsure)];

    private Dictionary<long, (SeriesResult Result, string Name)> _sent = [];

    /// <summary>The next message, as one line of JSON.</summary>
    public string Next()
    {
        // Read first: once the board has ended, what we go on to read is the last.
        var ended = board.HasEnded;
        var all = board.Histories.Select(history => (History: history, Result: history.Latest)).ToList();
        var named = all.FindAll(entry => request.MatchesName(entry.Result));
        var matching = request.Group is { } wanted ? named.FindAll(entry => IsIn(wanted, entry.Result)) : named;
        var page = Math.Min(request.Page, (matching.Count - 1) / PageSize);
        var shown =
            matching.OrderBy(entry => (Urgency.Of(entry.Result.Estimate), entry.History.Id)).Skip(page * PageSize).Take(PageSize).ToList();
        var statuses = named.CountBy(entry => entry.Result.Estimate.Status).ToDictionary();
        var names = new ShortNames(shown.Select(entry => entry.Result.Estimate.Series));
        var message = new Message(
            ResultHtml.Plain(board.Source),
            ended,
            board.Health.Problem is { } problem ? SafeText.Of(problem) : null,
            Describe(board.Health),
            all.Count,
            matching.Count,
            page,
            page * PageSize,
            [
                .. Findings.Select(group => new Group(group, named.Count(entry => IsIn(group, entry.Result)))),
                .. Urgency.Statuses.Select(status => new Group(Names.Of(status), statuses.GetValueOrDefault(status))),
            ],
            [.. shown.Select(entry => new Placed(entry.History.Id, Redraw(entry.History, entry.Result, names)))]);
        _sent = shown.ToDictionary(entry => entry.History.Id, entry => (entry.Result, names[entry.Result.Estimate.Series]));
        return JsonSerializer.Serialize(message, PageJson.Readable.Message);
    }

    private static bool IsIn(string group, SeriesResult result) => group == ViewRequest.Firing
        ? result.Estimate.Alerts.Count > 0
        : group == Names.Of(result.Estimate.Status) || (result.Estimate.Comparison is { } change && group == Names.Of(change.Verdict));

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

    // Null if the page has the card already.
    private string? Redraw(ResultHistory history, SeriesResult result, ShortNames names) =>
        _sent.TryGetValue(history.Id, out var sent) && ReferenceEquals(sent.Result, result) && sent.Name == names[result.Estimate.Series]
            ? null
            : Card.Draw(history, board, request, names);
}
