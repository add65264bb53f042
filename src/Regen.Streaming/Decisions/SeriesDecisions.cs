using Regen.Decisions;
using Regen.State;

namespace Regen.Streaming;

/// <summary>What a series does beyond publishing: it meets requirements and a precision, and may be one side or run of a group.</summary>
internal sealed class SeriesDecisions
{
    private readonly Series _series;
    private readonly SeriesSet _set;

    // Set if the source is to stop at it.
    private readonly Tolerance? _precision;
    private PrecisionRule _rule;

    // Where the series began among the set's rows, and what its latest result knew of the lost ones.
    private long _firstRow;
    private int _revisionPublished;

    private MissingPoints? _points;
    private bool _hasJustEnded;

    private SeriesDecisions(Series series, SeriesSet set)
    {
        (_series, _set) = (series, set);
        _precision = set.Options.HasGroups ? null : set.Options.Precision;
        _rule = PrecisionRule.After(series.Estimator.Seen, narrowChecks: 0);
        (_firstRow, _revisionPublished) = (set.Ingest.Lost.Position, set.Ingest.Lost.Revision);
    }

    public GroupMember? Member { get; set; }

    /// <summary>For a series with a steady pace: the points that it lacks.</summary>
    public MissingPoints Points => _points ??= new();

    /// <summary>Whether the latest result may be out of date for want of rows, even though the series has had no new ones.</summary>
    public bool HasNews => _hasJustEnded || _revisionPublished != _set.Ingest.Lost.Revision;

    /// <summary>The count of observations at which to call <see cref="CheckPrecisionIfDue"/>.</summary>
    public long NextCheck => _precision is null || _set.ReadsToEnd ? long.MaxValue : _rule.NextCheck;

    public static SeriesDecisions? For(Series series, SeriesSet set) =>
        set.Options is { Requirements.Count: 0, Precision: null, HasGroups: false } ? null : new(series, set);

    public static IEnumerable<(string Option, string Problem)> Problems(MonitorOptions options)
    {
        if (options.Requirements is null || options.Requirements.Any(rule => rule is null))
        {
            yield return (nameof(options.Requirements), "must not be or hold null");
            yield break;
        }

        string?[] estimated = [.. options.Estimator?.Statistics.Select(statistic => statistic?.Name) ?? []];
        foreach (Requirement rule in options.Requirements.Where(rule => !estimated.Contains(rule.Statistic)))
        {
            yield return (nameof(options.Requirements),
                $"'{rule}' is about {rule.Statistic}, which is not among the statistics ({string.Join(", ", estimated)})");
        }

        if (options.Precision is { IsZero: true })
        {
            yield return (nameof(options.Precision), "must be above 0");
        }

        if (options.Run is not null && (string.IsNullOrWhiteSpace(options.Run) || options.Run == options.By?.Label))
        {
            yield return (nameof(options.Run), "must name a column or label, other than the one that tells the sides apart");
        }
    }

    /// <summary>A result with its requirements, and the data that its precision needs.</summary>
    /// <param name="result">As it is to be published.</param>
    /// <param name="whole">The same for all the values.</param>
    /// <param name="options">Have the requirements and the precision.</param>
    public static IntervalEstimate Judged(IntervalEstimate result, IntervalEstimate whole, MonitorOptions options) =>
        options is { Requirements.Count: 0, Precision: null } ? result : result with
        {
            Requirements = [.. options.Requirements.Distinct().Where(rule => rule.AppliesTo(result))
                .Select(rule => new RequirementResult(rule.ToString(), rule.Check(whole, isLive: options.Refresh != Refresh.AtEnd)))],
            Needed = options.Precision is { } precision ? PrecisionRule.Needed(precision, result) : null,
        };

    /// <param name="source">The estimator that made the results.</param>
    /// <param name="results">One for each statistic.</param>
    public void Publish(RegenerativeEstimator source, IntervalEstimate[] results)
    {
        MonitorOptions options = _set.Options;
        (_hasJustEnded, _revisionPublished) = (false, _set.Ingest.Lost.Revision);
        bool isRun = Member?.Run is not null;
        IntervalEstimate[] wholes = (isRun || options.Requirements.Count > 0) && source.Options.Scope == Scope.Current
            && Array.Exists(results, result => result.Epoch > 1)
            ? [.. source.EstimateAll(Scope.All).Zip(results, (whole, result) => _series.Named(whole) with
            {
                Status = result.Status is Status.Idle or Status.Stalled ? result.Status : whole.Status,
                Alerts = result.Alerts,
            })]
            : results;
        results = isRun ? wholes : [.. results.Zip(wholes, (result, whole) => Judged(result, whole, options))];
        if (Member is null)
        {
            Array.ForEach(results, _set.Publish);
        }
        else
        {
            Member.Take(results);
        }
    }

    /// <summary>An estimate that also lacks the rows which never reached its estimator.</summary>
    public IntervalEstimate CountUnseen(IntervalEstimate estimate) =>
        _set.Ingest.Lost.CountIn(_points?.CountIn(estimate) ?? estimate, _firstRow);

    /// <summary>Called once a range of time has been read to its end.</summary>
    public void EndRange(DateTimeOffset end, TimeSpan? longestPause) =>
        _hasJustEnded = Points.EndRange(end, longestPause, _set.Options.Estimator.MaxMissing);

    public void CheckPrecisionIfDue()
    {
        if (_precision is not null && _series.Estimator.Seen >= NextCheck)
        {
            PrecisionRule rule = _rule;
            rule.Check(_precision, [.. _series.Estimator.EstimateAll().Select(_series.Named)]);
            Adopt(rule);
            _set.IsClosed = _set.ClosesWhenEnough && _set.HasEnough;
        }
    }

    /// <summary>Makes the series a side of the set's only group, named by its key.</summary>
    public void JoinAsSide() => _set.Groups!.Join(_series, name: "", side: _series.Key, run: null);

    /// <summary>Called when the set lets the series go.</summary>
    public void Forget()
    {
        Adopt(new());
        Member?.Group.Remove(Member);
    }

    /// <summary>Requirements and the precision may differ from those of the saved run. Sides and runs are in its fingerprint.</summary>
    public static void Read(StateReader reader, SeriesDecisions? decisions)
    {
        (string precision, int narrowChecks) = (reader.ReadString(1) ?? "", reader.ReadInt32(2));
        if (decisions?._precision?.ToString() == precision)
        {
            decisions.Adopt(PrecisionRule.After(decisions._series.Estimator.Seen, narrowChecks));
        }

        decisions?._firstRow = reader.ReadInt64(4);
        reader.Sync(5, reader.Has(5) ? decisions?.Points : null);
        if (reader.Has(3))
        {
            using StateCodec.Section section = reader.Open(3);
            GroupSet groups = decisions?._set.Groups ?? throw CheckpointException.Damaged("it holds a group that its options do not name");
            GroupMember.Read(reader, groups, decisions._series);
        }
    }

    public static void Write(StateWriter writer, SeriesDecisions? decisions)
    {
        writer.Write(1, decisions?._precision?.ToString());
        writer.Write(2, decisions?._rule.NarrowChecks ?? 0);
        writer.Write(4, decisions?._firstRow ?? 0);
        writer.Sync(5, decisions?._points);
        if (decisions?.Member is { } member)
        {
            using StateCodec.Section section = writer.Open(3);
            member.Write(writer);
        }
    }

    private void Adopt(PrecisionRule rule)
    {
        _set.Precise += (rule.IsMet ? 1 : 0) - (_rule.IsMet ? 1 : 0);
        _rule = rule;
    }
}
