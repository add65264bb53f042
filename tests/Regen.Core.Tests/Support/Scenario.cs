namespace Regen.Tests.Support;

/// <summary>Options and a series drawn from a seed, across all that an estimator can be asked to do.</summary>
internal sealed record Scenario(EstimatorOptions Options, Observation[] Observations, int[] Gaps)
{
    public bool IsPlain => !Options.NeedsTime && Observations.All(observation => observation.State is null);

    public static Scenario Of(int seed)
    {
        var random = new Random(seed);
        T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

        int count = Pick(0, 1, 30, 700, 2048, 5000, 12_000);
        bool hasAtom = random.Next(2) == 0;
        Cut cut = hasAtom
            ? Pick(
                Cut.At(0),
                Cut.Between(double.NegativeInfinity, 0.5),
                Cut.Auto,
                Cut.When<double>(x => x == 0),
                Cut.Splitting<double>((x, _) => x == 0 ? 0.7 : 0))
            : Pick(
                Cut.Auto,
                Cut.Pseudo,
                Cut.PseudoAtom(new() { ConstantFloor = true, LearnFrom = 300, Skip = 20 }),
                Cut.PseudoAtom(new() { WholePath = true, Splittings = 2 }));
        string statistics = Pick("mean", "mean", "mean,variance,above:1", "p50,p99,wilcoxon,gini", count <= 700 ? "correlation:0.5,takens:1"
            : "variance", cut.Learning is null ? "per-cycle"
            : "p90");
        var options = new EstimatorOptions
        {
            Cut = cut,
            Statistics = Stats(statistics),
            Method = Pick([.. Enum.GetValues<IntervalMethod>(), IntervalMethod.Calibrated]),
            Replicates = 39,
            Seed = seed,
            MaxBlocks = Pick(16, 33, 256),
            Window = Pick(null, null, Window.OfCount(90), Window.OfCount(3000), Window.OfDuration(TimeSpan.FromSeconds(1500))),
            Weight = Pick(Weight.Equal, Weight.Equal, Weight.Time),
        };

        Warmup[] warmups = [null, null, null, Warmup.OfCount(250), Warmup.OfDuration(TimeSpan.FromSeconds(100)), Warmup.Auto];
        options = options with { Warmup = warmups[(int)((uint)seed % warmups.Length)] };
        double[] values = (hasAtom ? Model.MM1(0.7) : Model.AR1(0.7)).Values(count, seed);
        (bool shifts, bool hasStates, bool hasHoles, double clock) = (random.Next(3) == 0, random.Next(6) == 0, random.Next(3) == 0, 0);
        Observation[] observations = [.. values.Select((value, i) =>
            new Observation(hasHoles && random.Next(200) == 0 ? double.NaN : value + (shifts && i > count / 3 ? 50 : 0))
            {
                State = hasStates ? value : null,
                Time = options.NeedsTime ? Start.AddSeconds(clock += Pick(0, 1, 1, 2.5, -1)) : null,
            })];
        return new(options, observations, [.. Enumerable.Range(0, Pick(0, 0, 3)).Select(_ => random.Next(count + 1)).Order()]);
    }

    /// <summary>
    /// Adds a range of the observations: as spans if they can be, with a gap before each one that <see cref="Gaps"/> names.
    /// </summary>
    public void Feed(RegenerativeEstimator estimator, int from, int to, bool singly = false)
    {
        for (int end; from < to; from = end)
        {
            if (Gaps.Contains(from))
            {
                estimator.DiscardOpenBlock();
            }

            end = singly ? from + 1 : Math.Min(to, Gaps.FirstOrDefault(gap => gap > from, to));
            if (!singly && IsPlain)
            {
                estimator.Add([.. Observations[from..end].Select(observation => observation.Value)]);
                continue;
            }

            Array.ForEach(Observations[from..end], observation => estimator.Add(observation));
        }
    }

    public IReadOnlyList<IntervalEstimate> InOneGo()
    {
        var estimator = new RegenerativeEstimator(Options, "series");
        Feed(estimator, 0, Observations.Length);
        return estimator.EstimateAll();
    }
}
