using Regen.Measuring;
using Regen.Models;
using Regen.Studies.Coverage;

namespace Regen.Studies.Papers;

/// <summary>The papers' experiments, run on the engine, with the published figures beside ours. docs/papers.md has the citations.</summary>
internal static class PapersStudy
{
    [Run("papers", "The papers' experiments, with the published figures in brackets")]
    public static void All()
    {
        Section("Table 1: storage", StorageTable.Quantiles, StorageTable.Coverage);
        Section("Every method on a short queue", ShortQueue);
        Section("Table 2 of 2007", AutoregressionTables.Of2007);
        Section("Table 2 of 2006", AutoregressionTables.Of2006);
        Section("The small set", SmallSets.Print);
        Section("The random walk", RandomWalkCoverage.Print);
        Section("The variance of M/M/1 waits", VarianceExample.Estimates, VarianceExample.Coverage);
        Section("Skewness: srbb against fixed-count", SkewnessComparison.Print);
    }

    private static void ShortQueue()
    {
        IntervalMethod[] methods = Enum.GetValues<IntervalMethod>();
        Table.Header(["M/M/1", .. methods.Select(method => $"`{Names.Of(method)}`")]);
        Tally[] tallies = Tally.Of([.. methods.Select(_ => 1.0)], seed => methods.SelectMany(method =>
            Tally.Intervals(Model.MM1(0.5).Values(1000, seed), new() { Cut = Cut.At(0), Method = method, Seed = seed })));
        Table.Row(["Load 0.5, n = 1,000", .. tallies.Select(tally => tally.ToString())]);
    }

    private static void Section(string title, params Action[] tables)
    {
        Console.WriteLine($"### {title}\n");
        foreach (Action table in tables)
        {
            table();
            Console.WriteLine();
        }
    }
}
