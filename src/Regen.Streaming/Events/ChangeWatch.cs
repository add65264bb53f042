using Regen.State;

namespace Regen.Streaming;

/// <summary>Finds the changes of level in one series that have not been announced.</summary>
internal struct ChangeWatch : IStateful
{
    /// <summary>To find changes promptly, the estimator is asked after so many values, and every ten minutes of the data.</summary>
    public const int ValuesBetweenPolls = 256;

    private const long TimeBetweenPolls = 10 * TimeSpan.TicksPerMinute;

    // The count of values at which the latest announced change was found.
    private long _announced;
    private int _period;
    private int _epoch;

    /// <summary>The latest change that some results show, by the statistic that moved most.</summary>
    public static LevelChange? Latest(IEnumerable<IntervalEstimate> results) =>
        results.SelectMany(result => LevelChange.Since(null, result)).MaxBy(change => (change.After.FoundAt, Size(change)));

    public static Finding Explain(LevelChange change)
    {
        (double? before, double? after, IntervalEstimate result) = (change.Before?.Estimate, change.After.Estimate, change.Result);
        string Say(double? value) => Wording.Amount(value, result.KnownUnit, result.Statistic);
        string verb = after > before ? "rose" : after < before ? "fell" : "changed";
        return new(after, result.KnownUnit, $"{result.Statistic} {verb} from {Say(before)} to {Say(after)}.");
    }

    /// <summary>Whether a row is the first of a new ten minutes.</summary>
    public bool IsPollDue(DateTimeOffset time)
    {
        (int before, _period) = (_period, (int)(time.UtcTicks / TimeBetweenPolls));
        return _period != before;
    }

    /// <summary>Whether an epoch is later than at the last call. The number falls when epochs turn out to be a daily cycle.</summary>
    public bool IsNew(int epoch)
    {
        (int before, _epoch) = (Math.Max(1, _epoch), epoch);
        return epoch > before;
    }

    /// <summary>The changes in some results that no earlier call has given, oldest first, each by the statistic that moved most.</summary>
    public List<LevelChange> Take(IReadOnlyList<IntervalEstimate> results)
    {
        long announced = _announced;
        List<LevelChange> changes =
        [
            .. from result in results
               where result.Epochs.Count > 0 && Statistic.Known(result.Statistic) is not { IsSignal: true }
               from change in LevelChange.Since(null, result)
               where change.After.FoundAt > announced
               group change by change.After.FoundAt into same
               orderby same.Key
               select same.MaxBy(Size),
        ];
        _announced = changes is [.., var latest] ? latest.After.FoundAt!.Value : announced;
        return changes;
    }

    /// <summary>Takes the changes in a series' first values as announced already.</summary>
    public void SkipUpTo(long seen) => _announced = seen;

    public void Sync(StateCodec state)
    {
        state.Sync(1, ref _announced);
        state.Sync(2, ref _period);
        state.Sync(3, ref _epoch);
    }

    private static double Size(LevelChange change) =>
        (change.Before?.Estimate, change.After.Estimate) is ({ } before, { } after) && before != after && !change.Result.IsExact
            ? Math.Abs(after - before) / (Math.Abs(after) + Math.Abs(before))
            : 0;
}
