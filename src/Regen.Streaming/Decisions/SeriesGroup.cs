using Regen.Decisions;
using Regen.State;

namespace Regen.Streaming;

/// <summary>
/// The sides and runs of one key, which are published together: a result for each side, across its runs if there are any, and on
/// each candidate's its comparison. A missing candidate gets an empty result to carry one; if none is known, the baseline's carries it.
/// </summary>
internal sealed class SeriesGroup(GroupSet groups, string name)
{
    private readonly List<GroupMember> _members = [];

    // Each candidate's values beside the baseline's.
    private readonly Dictionary<string, Pair> _pairs = [];

    // The names under which results were last published. They belong to the thread that publishes.
    private string[] _published = [];

    public string Name => name;

    public bool HasNews { get; set; }

    public bool IsEmpty => _members.Count == 0;

    private MonitorOptions Options => groups.Set.Options;

    public GroupMember Add(Series series, string? side, string? run)
    {
        if (groups.IsCandidate(side) && !_pairs.ContainsKey(side!))
        {
            _pairs[side!] = new(series.Estimator.Options, series.Key, hasRuns: run is not null);
        }

        _members.Add(new(this, series, side, run));
        return _members[^1];
    }

    public void Remove(GroupMember member)
    {
        _members.Remove(member);
        if (member.Side is { } side && !_members.Exists(other => other.Side == side))
        {
            _pairs.Remove(side);
        }

        groups.Leave(member);
        HasNews = true;
    }

    public void AddToPairs(string side, double value, long ticks)
    {
        if (_pairs.TryGetValue(side, out Pair? own))
        {
            own.Add(isCandidate: true, value, ticks);
            return;
        }

        foreach (Pair pair in _pairs.Values)
        {
            pair.Add(isCandidate: false, value, ticks);
        }
    }

    /// <summary>A candidate's pair is saved with its first run.</summary>
    public void WritePair(StateWriter writer, int tag, GroupMember member)
    {
        Pair? pair = _members.Find(other => other.Side == member.Side) == member ? PairOf(member.Side) : null;
        if (pair is not null)
        {
            using StateCodec.Section section = writer.Open(tag);
            pair.Write(writer);
        }
    }

    public void ReadPair(StateReader reader, int tag, GroupMember member)
    {
        if (reader.Has(tag))
        {
            using StateCodec.Section section = reader.Open(tag);
            _pairs[member.Side ?? ""] =
                Pair.Read(reader, member.Series.Estimator.Options, member.Series.Key, hasRuns: member.Run is not null);
        }
    }

    /// <summary>Estimates and publishes every member as it is now, on the thread that adds observations.</summary>
    public void PublishAfresh()
    {
        foreach (Series series in _members.Where(member => member.Series.HasNews || member.Results is null).Select(member => member.Series))
        {
            series.Publish(series.Estimator, series.Estimator.EstimateAll(), series.Received, series.IsIdle);
        }

        Publish(new Lock(), takesTurns: false);
    }

    /// <summary>Publishes the members' latest results.</summary>
    /// <param name="gate">The lock under which observations are added. It is held while pairs are copied.</param>
    /// <param name="takesTurns">Whether one side may have been measured after the other.</param>
    public void Publish(Lock gate, bool takesTurns)
    {
        (IGrouping<string?, GroupMember> Runs, Pair? Pair)[] members;
        string[] candidates;
        lock (gate)
        {
            (HasNews, candidates) = (false, groups.Candidates);
            members = [.. _members.Where(member => member.Results is not null).GroupBy(member => member.Side)
                .Select(side => (side, PairOf(side.Key)?.Snapshot()))];
        }

        List<Side> sides = [.. members.Select(side => new Side(side.Runs.Key, Across([.. side.Runs]), side.Pair))];
        List<IntervalEstimate> results = Options.By is { } by && sides.Count > 0
            ? [.. Compared(sides, by.Baseline, candidates, takesTurns)]
            : [.. sides.SelectMany(side => side.Results)];

        string[] before = _published;
        _published = [.. results.Select(result => result.Series).Distinct()];
        results.ForEach(groups.Set.Publish);
        foreach (string gone in before.Except(_published))
        {
            groups.Set.Withdraw(gone);
        }
    }

    private Pair? PairOf(string? side) => side is null ? null : _pairs.GetValueOrDefault(side);

    private IntervalEstimate[] Across(GroupMember[] runs)
    {
        GroupMember first = runs[0];
        if (first.Run is null)
        {
            return first.Results!;
        }

        bool canPool = !first.Series.Estimator.Options.IsWeighted;
        return [.. first.Results!.Select((result, i) => Runs.Combine([.. runs.Select(run => run.Results![i])], canPool) with
        {
            Series = groups.NameOf(name, first.Side),
            Labels = groups.LabelsOf(result.Labels, first.Side),
        }).Select(result => SeriesDecisions.Judged(result, result, Options))];
    }

    private IEnumerable<IntervalEstimate> Compared(List<Side> sides, string baselineName, string[] candidates, bool takesTurns)
    {
        bool isLive = Options.Refresh != Refresh.AtEnd;
        bool judgesWholeRuns = Options.Comparison.Scope is { } scope ? scope == Scope.All : takesTurns;
        ComparisonOptions options = Options.ComparisonInUse with { RepeatedLooks = isLive || Options.Comparison.RepeatedLooks };
        IntervalEstimate[]? baseline = sides.Find(side => side.Name == baselineName)?.Results;
        Comparison Compare(int statistic, string candidateName, Side? candidate)
        {
            var known = new SideResults(name, baselineName, baseline?[statistic], candidateName, candidate?.Results[statistic])
            {
                Paired = baseline is null ? null : candidate?.Pair?.Results(baseline[statistic].Statistic),
                Silence = candidate?.Pair?.Silence(mayTakeTurns: takesTurns || !isLive),
                Interleaving = candidate?.Pair?.Interleaving,
            };
            return Judge.Compare(judgesWholeRuns ? known.AsWholeRuns() : known, options);
        }

        foreach ((int i, IntervalEstimate result) in (baseline ?? []).Index())
        {
            yield return result with { IsSide = true, Comparison = candidates.Length == 0 ? Compare(i, "", null) : null };
        }

        foreach (string candidateName in candidates)
        {
            Side? candidate = sides.Find(side => side.Name == candidateName);
            foreach ((int i, IntervalEstimate result) in (candidate?.Results ?? baseline ?? []).Index())
            {
                yield return (candidate is null ? Empty(result, candidateName) : result) with
                {
                    IsSide = true,
                    Comparison = Compare(i, candidateName, candidate),
                };
            }
        }
    }

    private IntervalEstimate Empty(IntervalEstimate like, string side) => new()
    {
        Series = groups.NameOf(name, side),
        Statistic = like.Statistic,
        Status = Status.Collecting,
        Level = like.Level,
        Epoch = 1,
        Unit = like.Unit,
        ColumnUnit = like.ColumnUnit,
        Labels = groups.LabelsOf(like.Labels, side),
    };

    private sealed record Side(string? Name, IntervalEstimate[] Results, Pair? Pair);
}
