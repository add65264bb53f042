using Regen.Connectors;
using Regen.Models;

namespace Regen.Samples.Manual;

/// <summary>The code of docs/input.md.</summary>
internal static class Reading
{
    public static void Run()
    {
        string path = Path.GetTempFileName();
        try
        {
            double[] waits = Model.MM1(0.5).Values(10_000, seed: 1);
            File.WriteAllLines(
                path, ["queue;wait", "billing;4 s", "orders;n/a", .. waits.Select(wait => $"orders;{Math.Round(1000 * wait)} ms")]);
            Estimate(path);
        }
        finally
        {
            File.Delete(path);
        }
    }

    private static void Estimate(string path)
    {
        using var reader = MeasurementReader.Open(path, new ReadOptions { Value = "wait", Where = ["queue=orders"] });
        reader.Warning += Console.Error.WriteLine;

        var estimator = new RegenerativeEstimator();
        foreach (Measurement row in reader.ReadAll())
        {
            estimator.Add(row.Observation);
        }

        Console.WriteLine($"{reader.Column} in {reader.Unit}: {estimator.Estimate()}");
    }
}
