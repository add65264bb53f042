using System.Reactive.Linq;
using Regen.Models;
using Regen.Streaming;

namespace Regen.Samples.Manual;

/// <summary>The code of docs/decisions.md.</summary>
internal static class Decisions
{
    public static async Task Run()
    {
        RegenerativeEstimator before = new(), after = new();
        before.Add(Model.MM1(0.5).Values(50_000, seed: 1));
        after.Add(Model.MM1(0.6).Values(50_000, seed: 2));
        IObservable<double> waits = Model.MM1(0.5).Values(1_000_000, seed: 3).ToObservable();

        Comparison change = before.CompareWith(after)[0];
        RequirementOutcome outcome = Requirement.Below(Statistic.Mean, 2).Check(after);
        IntervalEstimate fleet = Replicas.Pool([before, after])[0];
        IntervalEstimate precise = await waits.UntilPrecise(Tolerance.Parse("5%"));

        Console.WriteLine($"{change}\n{outcome}\n{fleet}\n{precise}");
    }
}
