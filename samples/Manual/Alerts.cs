using System.Reactive.Linq;
using Regen.Models;
using Regen.Streaming;

namespace Regen.Samples.Manual;

/// <summary>The code of docs/alerts.md.</summary>
internal static class Alerts
{
    public static void Run()
    {
        IObservable<double> waits = Model.MM1(0.9).Values(100_000, seed: 1).ToObservable();

        var options = new MonitorOptions
        {
            Estimator = new EstimatorOptions { Window = Window.OfCount(50_000) },
            Refresh = Refresh.EveryObservations(1_000),
            Alerts = [AlertRule.Parse("mean>5"), AlertRule.Parse("stalled")],
        };
        waits.ConfidenceIntervals(options)
             .DistinctUntilChanged(result => result.Alerts)
             .Subscribe(result => Console.WriteLine($"after {result.Seen}: {result}"));
    }
}
