using Regen.Connectors;
using Regen.Decisions;
using Regen.Streaming;

namespace Regen.Cli.Running;

/// <summary>The files of a baseline and of a candidate. Their series are matched by key, and several files are several runs.</summary>
internal sealed class ComparedFiles
{
    public ComparedFiles(string[] baseline, string[] candidate)
    {
        var areNamed = baseline is [var before] && candidate is [var after] && before != after;
        Baseline = new(areNamed ? baseline[0] : "baseline", baseline);
        Candidate = new(areNamed ? candidate[0] : "candidate", candidate);
    }

    public Side Baseline { get; }

    public Side Candidate { get; }

    /// <exception cref="UsageException">A file would be read twice as if it were two runs, or cannot be.</exception>
    public void Check()
    {
        string[] all = [.. Baseline.Files, .. Candidate.Files];
        if (all.Contains("") || all.Count(file => file == "-") > 1)
        {
            throw new UsageException(all.Contains("") ? "A file's name is empty." : "Only one of the files can be standard input.");
        }

        foreach (var side in (Side[])[Baseline, Candidate])
        {
            if (side.Files.GroupBy(Path.GetFullPath).FirstOrDefault(same => same.Count() > 1) is { } twice)
            {
                throw new UsageException($"'{twice.First()}' is given twice for the {side.Name}. Each file must be a run of its own.");
            }
        }
    }

    /// <summary>A result for each series and statistic of either side, which carries its comparison.</summary>
    /// <param name="read">Gives the results of a file, of the side so named.</param>
    /// <param name="options">Those that the results were made with.</param>
    /// <param name="isKeyed">
    /// Whether the user named a key. If not, files of one series each are matched whatever their columns are called.
    /// </param>
    public List<IntervalEstimate> Compare(Func<string, string, List<IntervalEstimate>> read, MonitorOptions options, bool isKeyed)
    {
        List<IntervalEstimate>[] Read(Side side) => [.. side.Files.Select(file => NamingFaults(file, () => read(file, side.Name)))];
        var (before, after) = (Read(Baseline), Read(Candidate));
        var isOneSeries = !isKeyed && before.Concat(after).All(file => file.DistinctBy(result => result.Series).Count() <= 1);
        (string, string) KeyOf(IntervalEstimate result) => (isOneSeries ? "" : result.Series, result.Statistic);

        var hasRuns = before.Length > 1 || after.Length > 1 || options.Run is not null;

        // A file that lacks a series is a run of it with no value.
        IntervalEstimate Across(IntervalEstimate[] runs, int files) => Runs.Combine(
            [.. runs, .. Enumerable.Repeat(
                new IntervalEstimate { Statistic = runs[0].Statistic, Status = Status.Collecting }, files - runs.Length)],
            canPool: !options.Estimator.IsWeighted);
        OrderedDictionary<(string, string), IntervalEstimate> Combined(List<IntervalEstimate>[] files) => new(
            from result in files.SelectMany(file => file)
            group result by KeyOf(result) into runs
            select KeyValuePair.Create(runs.Key, hasRuns ? Across([.. runs], files.Length) : runs.First()));

        var (baselines, candidates) = (Combined(before), Combined(after));
        return [.. baselines.Keys.Union(candidates.Keys).Select(key =>
        {
            var (baseline, candidate) = (baselines.GetValueOrDefault(key), candidates.GetValueOrDefault(key));
            var sides = new SideResults((baseline ?? candidate)!.Series, Baseline.Name, baseline, Candidate.Name, candidate);
            return (candidate ?? baseline)! with { Series = sides.Series, Comparison = Judge.Compare(sides, options.ComparisonInUse) };
        })];
    }

    private static List<IntervalEstimate> NamingFaults(string file, Func<List<IntervalEstimate>> read)
    {
        try
        {
            return read();
        }
        catch (InputException e) when (!e.Message.Contains(file, StringComparison.Ordinal))
        {
            throw new RunException($"{file}: {e.Message}", e);
        }
    }

    internal sealed record Side(string Name, string[] Files)
    {
        public string Title => Files.Length <= 3 ? string.Join(", ", Files) : $"{Files[0]} and {Files.Length - 1} more";
    }
}
