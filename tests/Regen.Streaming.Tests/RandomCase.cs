using Regen.Models;

namespace Regen.Streaming.Tests;

/// <summary>Seeded options of every kind, and data that is awkward for them, for the property tests.</summary>
internal sealed record RandomCase(EstimatorOptions Options, Observation[] Data)
{
    private static readonly string[] AnyCutStatistics = ["mean", "variance", "p50", "p95", "above:1", "gini", "wilcoxon"];

    public static RandomCase Of(Random random)
    {
        while (true)
        {
            bool atom = random.Next(2) == 0;
            EstimatorOptions options = RandomOptions(random, atom);
            if (!options.Problems().Any())
            {
                return new RandomCase(options, RandomData(random, atom));
            }
        }
    }

    public static T Pick<T>(Random random, params T[] choices) => choices[random.Next(choices.Length)];

    private static EstimatorOptions RandomOptions(Random random, bool atom)
    {
        string[] names = [.. AnyCutStatistics.Append("per-cycle").OrderBy(_ => random.Next()).Take(random.Next(1, 4))];
        Window? window = Pick<Window?>(random, null, null, Window.OfCount(700), Window.OfDuration(TimeSpan.FromMinutes(10)));
        if (window is not null && random.Next(8) == 0)
        {
            names = [Pick(random, "correlation:0.5", "takens:0.5")];
        }

        return new EstimatorOptions
        {
            Cut = atom
                ? Pick(random, Cut.At(0), Cut.Between(0, 0.1), Cut.Auto)
                : Pick(
                    random,
                    Cut.Auto,
                    Cut.Pseudo,
                    Cut.PseudoAtom(new PseudoAtomOptions { ConstantFloor = true, LearnFrom = 500, Skip = 20 })),
            Statistics = [.. names.Select(Statistic.Parse)],
            Method = Pick(random, Enum.GetValues<IntervalMethod>()),
            Level = Pick(random, 0.9, 0.95),
            Replicates = 39,
            Seed = random.Next(),
            MaxBlocks = Pick(random, 64, 256),
            Window = window,
            Weight = Pick(random, Weight.Equal, Weight.Equal, Weight.Time),
            TargetLength = Pick<TargetLength?>(random, null, null, TargetLength.All, TargetLength.Of(400)),
        };
    }

    private static Observation[] RandomData(Random random, bool atom)
    {
        double[] values = (atom ? Model.MM1(0.6) : Model.AR1(0.7)).Values(Pick(random, 300, 2_500, 7_000), random.Next());

        // A lasting shift stalls the series, and makes a learned cut start a new epoch.
        int shiftAt = random.Next(3) == 0 ? 2_300 : int.MaxValue;
        DateTimeOffset time = DateTimeOffset.UnixEpoch;
        return [.. values.Select((value, i) => new Observation(random.Next(300) == 0 ? double.NaN : value + (i >= shiftAt ? 50 : 0))
        {
            Time = time += TimeSpan.FromMilliseconds(random.Next(-100, 2_000)),
        })];
    }
}
