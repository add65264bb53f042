namespace Regen.Streaming;

/// <summary>Gathers the series of a set that differ only in their side or run. It is bounded as the series are.</summary>
internal sealed class GroupSet(SeriesSet set)
{
    /// <summary>Each of the baseline's values is paired with every candidate, and each candidate is listed for every key.</summary>
    public const int MostCandidates = 100;

    private readonly Dictionary<string, SeriesGroup> _byName = new(StringComparer.Ordinal);
    private readonly List<SeriesGroup> _inOrder = [];
    private readonly Dictionary<(string Name, string? Side, string? Run), Series> _members = [];

    // How many series each candidate has, in the order in which they were first seen.
    private readonly OrderedDictionary<string, int> _candidates = [];
    private bool _candidatesChanged;

    public SeriesSet Set => set;

    /// <summary>The names of the candidates. The array is replaced, never changed.</summary>
    public string[] Candidates { get; private set; } = [];

    /// <summary>What a resumed run must share with the saved one.</summary>
    public static string Fingerprint(MonitorOptions options) =>
        (options.By is null ? "" : $"sides={options.By}\n") + (options.Run is null ? "" : $"runs={options.Run}\n");

    /// <summary>The series of one side and run of a key, made if need be; null, and counted, past the cap.</summary>
    /// <param name="name">The key, or the name of the values' column.</param>
    /// <param name="labels">The key's parts, if they are known.</param>
    /// <param name="side">Null unless there are sides.</param>
    /// <param name="run">Null unless there are runs.</param>
    public Series? Get(string name, IReadOnlyDictionary<string, string>? labels, string? side, string? run)
    {
        if (_members.TryGetValue((name, side, run), out Series? series))
        {
            return series;
        }

        name = Without(name, labels ?? LabelSet.None);
        series = set.Get(NameOf(name, side, run));
        if (series is { Decisions.Member: null })
        {
            series.Labels = LabelsOf(labels ?? LabelSet.None, side, run);
            Join(series, name, side, run);
        }

        return series;
    }

    /// <summary>Puts a series in its group, if its key already has the labels that tell sides and runs apart.</summary>
    public void JoinByLabels(Series series)
    {
        (string? by, string? run) = (set.Options.By?.Label, set.Options.Run);
        if (series.Decisions is { Member: null } && (by is null || series.Labels.ContainsKey(by))
            && (run is null || series.Labels.ContainsKey(run)))
        {
            Join(
                series,
                Without(series.Name, series.Labels),
                by is null ? null : series.Labels[by],
                run is null ? null : series.Labels[run]);
        }
    }

    public GroupMember Join(Series series, string name, string? side, string? run)
    {
        if (!_byName.TryGetValue(name, out SeriesGroup? group))
        {
            _inOrder.Add(_byName[name] = group = new(this, name));
        }

        _members[(name, side, run)] = series;
        CountCandidate(side, 1);
        return series.Decisions!.Member = group.Add(series, side, run);
    }

    public void Leave(GroupMember member)
    {
        _members.Remove((member.Group.Name, member.Side, member.Run));
        CountCandidate(member.Side, -1);
    }

    public bool IsCandidate(string? side) => side is not null && side != set.Options.By?.Baseline;

    public bool HasRoomFor(string? side) => _candidates.Count < MostCandidates || !IsCandidate(side) || _candidates.ContainsKey(side!);

    /// <summary>What the results of one side or run of a key are called.</summary>
    public string NameOf(string name, string? side, string? run = null)
    {
        name = side is null ? name : LabelledName.With(name, set.Options.By!.Label, side);
        return run is null ? name : LabelledName.With(name, set.Options.Run!, run);
    }

    /// <summary>Some labels, with those of this side and run in place of any others.</summary>
    public IReadOnlyDictionary<string, string> LabelsOf(IReadOnlyDictionary<string, string> labels, string? side, string? run = null)
    {
        Dictionary<string, string> all =
            labels.Where(label => label.Key != set.Options.By?.Label && label.Key != set.Options.Run).ToDictionary();
        if (side is not null)
        {
            all[set.Options.By!.Label] = side;
        }

        if (run is not null)
        {
            all[set.Options.Run!] = run;
        }

        return LabelSet.Of(all);
    }

    /// <summary>Publishes the groups that have changed, and lets go of the empty ones.</summary>
    /// <param name="gate">The lock under which observations are added.</param>
    /// <param name="isLast">Whether the input has ended.</param>
    public void Publish(Lock gate, bool isLast = false)
    {
        bool takesTurns = isLast && set.Options.By is { MayTakeTurns: true };
        SeriesGroup[] due;
        lock (gate)
        {
            due = [.. _inOrder.Where(group => group.HasNews || _candidatesChanged || takesTurns)];
            _candidatesChanged = false;
            _inOrder.RemoveAll(group => group.IsEmpty && _byName.Remove(group.Name));
        }

        Array.ForEach(due, group => group.Publish(gate, takesTurns));
    }

    /// <summary>A key less its side and run, if those are among its labels.</summary>
    private string Without(string name, IReadOnlyDictionary<string, string> labels) => labels
        .Where(label => label.Key == set.Options.By?.Label || label.Key == set.Options.Run)
        .Aggregate(name, (rest, label) => LabelledName.Without(rest, label.Key, label.Value));

    private void CountCandidate(string? side, int change)
    {
        if (!IsCandidate(side))
        {
            return;
        }

        if ((_candidates[side!] = _candidates.GetValueOrDefault(side!) + change) == 0)
        {
            _candidates.Remove(side!);
        }

        if (_candidates.Count != Candidates.Length)
        {
            (Candidates, _candidatesChanged) = ([.. _candidates.Keys], true);
        }
    }
}
