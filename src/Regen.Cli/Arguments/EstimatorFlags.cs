using System.CommandLine;

namespace Regen.Cli.Arguments;

/// <summary>The flags that make up <see cref="EstimatorOptions"/>.</summary>
internal sealed class EstimatorFlags
{
    private readonly Option<string[]> _stat = Flag.Repeated("--stat", "LIST",
        "What to estimate, separated by commas: mean (the default), variance, a percentile such as p50 or p99.9, "
        + "above:X (the share of values over X), gini, wilcoxon, correlation:R, takens:R, per-cycle.");

    private readonly Option<string> _atom = Flag.Text("--atom", "STATE",
        "Where the series starts afresh, such as an empty queue: a value (0), a range (..0.5, 2..3), "
        + "pseudo (learn it, for a series that repeats no value) or auto (the default).");

    private readonly Option<string> _level = Flag.Text("--level", "LEVEL", "The confidence level. Default 0.95.");
    private readonly Option<string> _window = Flag.Text("--window", "SIZE", "Use only the latest observations: a count (10000) or a duration (15m). Default: all.");
    private readonly Option<string> _weight = Flag.Text("--weight", "KIND", "equal (the default), or time: each value holds until the next timestamp.");

    private readonly Option<string> _method = Flag.Text("--method", "NAME",
        "How the interval is made: calibrated (the default), rbb, percentile, fixed-count, srbb or normal.");

    private readonly Option<string> _replicates = Flag.Text("--replicates", "N", "Bootstrap replicates. Default 999 at level 0.95, and more at a higher level.");
    private readonly Option<string> _seed = Flag.Text("--seed", "N", "The same seed and input give the same result. Default 0.");
    private readonly Option<string> _maxBlocks = Flag.Text("--max-blocks", "N", "Blocks kept for each series; past that, neighbours are merged. Default 256.");

    private readonly Option<string> _targetLength = Flag.Text("--target-length", "N",
        "The length of a replicate: blocks (that of the closed blocks, the default), all (the whole series) or a count.");

    private readonly Option<bool> _constantFloor = Flag.Switch("--constant-floor", "Split with a constant floor on the small set, as the papers do.");
    private readonly Option<string> _centre = Flag.Text("--centre", "X", "The centre of the small set; implies --constant-floor. Default: the one that gives most blocks.");
    private readonly Option<string> _radius = Flag.Text("--radius", "R", "With --centre, the radius of the small set. Default: the one that gives most blocks.");
    private readonly Option<string> _learnFrom = Flag.Text("--learn-from", "M", "Learn the cut from the first M values. Default 2048.");
    private readonly Option<string> _skip = Flag.Text("--skip", "Q", "Leave out the values learned from, and the next Q.");
    private readonly Option<bool> _wholePath = Flag.Switch("--whole-path", "Keep every value, and learn the cut from all of them.");
    private readonly Option<string> _splittings = Flag.Text("--splittings", "N", "With --whole-path, average the bootstrap over N random splittings. Default 1.");

    private readonly Option<string> _maxReplicates = Flag.Text("--max-replicates", "N", "The most replicates. Default 1000000.");
    private readonly Option<string> _maxRetained = Flag.Text("--max-retained-values", "N", "The most values that a series keeps for correlation and takens. Default 20000.");

    public Option[] Basics => [_stat, _atom, _level, _window, _weight];

    public Option[] Bootstrap => [_method, _replicates, _seed, _maxBlocks, _targetLength];

    public Option[] PseudoAtom => [_constantFloor, _centre, _radius, _learnFrom, _skip, _wholePath, _splittings];

    public Option[] Limits => [_maxReplicates, _maxRetained];

    /// <summary>The options as given. Whether they suit one another is checked with the rest, in <see cref="MonitorFlags"/>.</summary>
    public EstimatorOptions Read(ParseResult parsed)
    {
        var usual = new EstimatorOptions();
        return new EstimatorOptions
        {
            Cut = ReadCut(parsed),
            Statistics = parsed.Has(_stat) ? [.. parsed.Get(_stat, ParseStatistics).SelectMany(list => list).DistinctBy(each => each.Name)] : usual.Statistics,
            Level = parsed.Get(_level, Flag.Number) ?? usual.Level,
            Window = parsed.Get(_window, Window.Parse),
            Weight = parsed.Get(_weight, Names.Parse<Weight>) ?? usual.Weight,
            Method = parsed.Get(_method, Names.Parse<IntervalMethod>) ?? usual.Method,
            Replicates = parsed.Get(_replicates, Flag.Count),
            Seed = parsed.Get(_seed, Flag.Whole) ?? usual.Seed,
            MaxBlocks = parsed.Get(_maxBlocks, Flag.Count) ?? usual.MaxBlocks,
            TargetLength = parsed.Get(_targetLength, TargetLength.Parse),
            MaxReplicates = parsed.Get(_maxReplicates, Flag.Count) ?? usual.MaxReplicates,
            MaxRetainedValues = parsed.Get(_maxRetained, Flag.Count) ?? usual.MaxRetainedValues,
        };
    }

    public static Statistic[] ParseStatistics(string list) => Array.ConvertAll(list.Split(',', StringSplitOptions.TrimEntries), Statistic.Parse);

    private Cut ReadCut(ParseResult parsed)
    {
        var cut = parsed.Get(_atom, Cut.Parse);
        if (cut is not null && cut != Cut.Pseudo)
        {
            parsed.Refuse($"is for a pseudo-atom, and cannot go with --atom {parsed.Get(_atom)}", PseudoAtom);
        }

        if (!PseudoAtom.Any(parsed.Has))
        {
            return cut ?? Cut.Auto;
        }

        if (!parsed.Has(_centre))
        {
            parsed.Refuse("needs --centre", _radius);
        }

        parsed.Refuse(
            parsed.Has(_wholePath) ? "cannot go with --whole-path, which learns from every value" : "needs --whole-path",
            parsed.Has(_wholePath) ? [_learnFrom, _skip] : [_splittings]);
        var usual = new PseudoAtomOptions();
        return Cut.PseudoAtom(new PseudoAtomOptions
        {
            ConstantFloor = parsed.Has(_constantFloor),
            Centre = parsed.Get(_centre, Flag.Number),
            Radius = parsed.Get(_radius, Flag.Number),
            LearnFrom = parsed.Get(_learnFrom, Flag.Count) ?? usual.LearnFrom,
            Skip = parsed.Get(_skip, Flag.Count),
            WholePath = parsed.Has(_wholePath),
            Splittings = parsed.Get(_splittings, Flag.Count) ?? usual.Splittings,
        });
    }
}
