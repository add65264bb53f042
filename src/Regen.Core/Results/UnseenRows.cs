using Regen.Input;
using static System.FormattableString;

namespace Regen;

/// <summary>
/// What a result never saw of the rows that it stands for. Requests that fail often leave no value, so a gate that judged only the
/// values would pass during an outage. Requirements and comparisons both ask <see cref="Objection"/>.
/// </summary>
internal sealed record UnseenRows
{
    // The latest rows show an outage only if they lack this many, and this many standard deviations more than the limit allows.
    // A series that steadily lacks just under the limit then does not flicker between passing and undecided.
    private const int FewestForOutage = 10;
    private const double Deviations = 4;

    // The short look-back finds a severe outage after about 15 rows, and the long one finds a mild outage.
    private static readonly long[] LookBacks = [100, 1000];

    /// <summary>Nothing is known beyond <see cref="IntervalEstimate.MissingShare"/>.</summary>
    public static UnseenRows None { get; } = new();

    /// <summary>The share of rows that may be missing.</summary>
    public double Limit { get; init; } = EstimatorOptions.UsualMaxMissing;

    /// <summary>Set if the latest rows lack clearly more than the limit, however complete the earlier ones were.</summary>
    public (long Missing, long Rows)? Lately { get; init; }

    /// <summary>Set if the series has points at a steady pace, and they stop before the end of the range that was asked for.</summary>
    public DateTimeOffset? EndedAt { get; init; }

    /// <summary>About how many rows of other keys a limit turned away meanwhile. Those keys have no result at all.</summary>
    public long Refused { get; init; }

    /// <summary>For several runs or replicas taken together. They have ended only if every one has.</summary>
    public static UnseenRows Of(IReadOnlyList<IntervalEstimate> parts) => new()
    {
        Limit = (parts.FirstOrDefault(part => part.MissingShare > 0) ?? parts[0]).Unseen.Limit,
        Lately = parts.FirstOrDefault(part => part.Status != Status.Idle && part.Unseen.Lately is not null)?.Unseen.Lately,
        EndedAt = parts.All(part => part.Unseen.EndedAt is not null) ? parts.Max(part => part.Unseen.EndedAt) : null,
        Refused = parts.Max(part => part.Unseen.Refused),
    };

    /// <summary>The missing share of all the rows of several runs or replicas.</summary>
    public static double ShareOf(IReadOnlyList<IntervalEstimate> parts)
    {
        double missing = parts.Sum(part =>
            part.MissingShare < 1 ? part.Observations * part.MissingShare / (1 - part.MissingShare) : part.Skipped);
        return missing > 0 ? missing / (missing + parts.Sum(part => part.Observations)) : 0;
    }

    /// <summary>A result with the share that its own series skipped, among the rows that it describes.</summary>
    public static IntervalEstimate CountSkipped(IntervalEstimate result, MissingLog? log, double limit)
    {
        result = result with { MissingShare = 0, Unseen = limit == None.Limit ? None : new() { Limit = limit } };
        if (log is null && result.Skipped == 0)
        {
            return result;
        }

        // Older checkpoints, and blocks that another stage has cut, say how many rows were skipped but not where.
        double shareDescribed = result.Seen == 0 ? 1 : (double)result.Observations / result.Seen;
        double unplaced = Math.Max(0, result.Skipped - (log?.Total ?? 0)) * shareDescribed;
        return Count(result, log, from: result.Seen - result.Observations, to: result.Seen, unplaced);
    }

    /// <summary>A result that also counts the rows of a log among those that it lacks.</summary>
    /// <param name="result">Its share so far is that of other logs.</param>
    /// <param name="log">Where rows went missing.</param>
    /// <param name="from">The position in the log at which the result's values begin.</param>
    /// <param name="to">The present position.</param>
    /// <param name="unplaced">Further missing rows among those, whose positions are not known.</param>
    public static IntervalEstimate Count(IntervalEstimate result, MissingLog? log, double from, long to, double unplaced = 0)
    {
        double missing = (log?.Since(from) ?? 0) + unplaced, rows = missing + to - from;
        double share = missing > 0 ? missing / rows : 0;
        UnseenRows unseen = result.Unseen;
        return result with
        {
            MissingShare = result.MissingShare + (share * (1 - result.MissingShare)),
            Unseen = unseen with { Lately = unseen.Lately ?? Outage(log, to, (long)rows, unseen.Limit) },
        };
    }

    /// <summary>Why a result cannot pass a gate, as a sentence; null if it saw enough.</summary>
    /// <param name="result">What is judged.</param>
    /// <param name="subject">What the sentence calls it, such as <c>The candidate</c>.</param>
    /// <param name="heedsLatest">Whether an outage in the latest rows counts, even while it is a small part of them all.</param>
    public static string? Objection(IntervalEstimate result, string subject, bool heedsLatest)
    {
        UnseenRows unseen = result.Unseen;
        if (unseen.EndedAt is { } end)
        {
            return Invariant($"{subject} ended at {end.UtcDateTime:u}, before the end of the range, so the rest cannot be judged.");
        }

        // The margin keeps 5 rows of 100 from counting as more than 5%.
        if (result.MissingShare > unseen.Limit + 1e-12)
        {
            return Invariant($"{subject} lacks {100 * result.MissingShare:0.#}% of its rows (missing, unreadable or refused), and ")
                + Invariant($"the limit on missing rows is {100 * unseen.Limit:0.###}%. They may be its failures, so it cannot pass.");
        }

        return heedsLatest && unseen.Lately is var (missing, rows)
            ? Invariant($"{subject} is out of date: {missing:N0} of its last {rows:N0} values are missing, so it cannot pass.")
            : null;
    }

    /// <summary>An explanation, with the objection before it if the series has ended or a requirement is undecided.</summary>
    public static string? AddedTo(string? explanation, IntervalEstimate result)
    {
        bool matters = result.Unseen.EndedAt is not null || result.Requirements.Any(rule => rule.Outcome == RequirementOutcome.Undecided);
        string? objection = matters ? Objection(result, "The series", heedsLatest: true) : null;

        // An explanation that was read back has its objection already.
        bool isNew = objection is not null && explanation?.StartsWith(objection, StringComparison.Ordinal) != true;
        return isNew ? $"{objection} {explanation}".TrimEnd() : explanation is "" ? null : explanation;
    }

    private static (long Missing, long Rows)? Outage(MissingLog? log, long position, long mostRows, double limit)
    {
        foreach (long lookBack in LookBacks)
        {
            long rows = Math.Min(lookBack, mostRows), missing = (long)Math.Round(log?.AmongLatest(rows, position) ?? 0);
            if (missing >= FewestForOutage && missing > (rows * limit) + (Deviations * Math.Sqrt(rows * limit * (1 - limit))))
            {
                return (missing, rows);
            }
        }

        return null;
    }
}
