using Regen.Cli.Output;
using Regen.Models;
using Regen.Streaming;

namespace Regen.Cli.Demo;

/// <summary>
/// The demo's last act: its queue is given more work than it can do, and is watched as <c>regen watch</c> would watch it.
/// </summary>
internal sealed class DemoIncident : IDisposable
{
    private const double Load = 1.2;

    private readonly IEnumerator<Observation> _waits;
    private readonly Series _series;
    private readonly long _start;
    private IntervalEstimate _latest = new();
    private (long Customers, double? Average)? _fired;

    /// <param name="calm">The queue until now.</param>
    /// <param name="start">How many customers it has served.</param>
    /// <param name="seed">Its seed, from which those customers are played again.</param>
    /// <param name="clock">Not used for timing: results are published when they are asked for.</param>
    public DemoIncident(Model calm, long start, long seed, TimeProvider clock)
    {
        _start = start;
        _waits = calm.ChangedTo(Model.MM1(Load), start).Observations(seed).GetEnumerator();
        var options = new MonitorOptions { Estimator = new EstimatorOptions { Cut = Cut.At(0), Seed = seed }, Alerts = [Rule] };
        _series = new SeriesSet(options, clock, result => _latest = result).Get("wait")!;
        RunTo(0);
    }

    public static AlertRule Rule { get; } = AlertRule.Parse("mean>6");

    /// <summary>What was caught and when, beside what a plain average would have shown.</summary>
    public string Summary
    {
        get
        {
            var found = _latest.Epochs is [.., { FoundAt: { } at } epoch] && at > _start
                ? $"Regen found a change {Count(at - _start)} customers into the overload, and dates it to customer {Count(epoch.From)}. "
                : "";
            return found + (_fired is var (customers, average)
                ? $"The alert {Rule} fired after {Count(customers)}, "
                    + $"when the average of all waits was still {DemoAxis.Label(average ?? 0)}."
                : $"The alert {Rule} has not fired yet.");
        }
    }

    public bool IsCaught => _fired is not null;

    /// <summary>Serves customers until this many have come since the overload began.</summary>
    public IntervalEstimate RunTo(long customers)
    {
        while (_series.Estimator.Seen < _start + customers && _waits.MoveNext())
        {
            _series.Add(_waits.Current.Value);
        }

        _series.Publish();
        _fired ??= _latest.Alerts.Count > 0 ? (customers, _latest.Overall) : null;
        return _latest;
    }

    public void Dispose() => _waits.Dispose();

    private static string Count(long count) => ResultColumn.Count(count);
}
