using Regen.Streaming;

namespace Regen.Samples.Manual;

/// <summary>The code of docs/alerts.md.</summary>
internal static class Alerts
{
    public static void Run()
    {
        AlertRule slow = AlertRule.Above(Statistic.Mean, 500);
        var options = new MonitorOptions { Alerts = [slow, AlertRule.Silent] };
        using var pipeline = new IntervalPipeline(options);
        using IDisposable events = pipeline.Events.Subscribe(Console.WriteLine);

        pipeline.TryWrite("mail", 12.5);
        if (pipeline.IsFiring(slow, "mail"))
        {
            Console.WriteLine("Shedding load.");
        }
    }
}
