using Regen.Connectors;
using Regen.Models;
using Regen.Streaming;

namespace Regen.Samples.Manual;

/// <summary>The code of docs/checkpoints.md.</summary>
internal static class Checkpoints
{
    public static async Task Run()
    {
        double[] waits = Model.MM1(0.8).Values(20_000, seed: 1);
        OneEstimator(waits);

        DirectoryInfo folder = Directory.CreateTempSubdirectory();
        try
        {
            string path = Path.Combine(folder.FullName, "waits.regen");
            await OneRun(path, waits[..10_000]);
            await OneRun(path, waits[10_000..]);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static void OneEstimator(double[] waits)
    {
        var options = new EstimatorOptions();
        var estimator = new RegenerativeEstimator(options);
        estimator.Add(waits);

        byte[] saved = estimator.Save();
        RegenerativeEstimator restored = RegenerativeEstimator.Restore(saved, options);

        Console.WriteLine(restored.Estimate());
    }

    private static async Task OneRun(string path, double[] waits)
    {
        using var file = new CheckpointFile(path);
        await using var pipeline = new IntervalPipeline(new MonitorOptions(), new PipelineOptions { Checkpoints = file });
        await pipeline.WriteAsync("mail", waits);
        await pipeline.CompleteAsync();

        Console.WriteLine(pipeline.Latest().Single());
    }
}
