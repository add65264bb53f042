using Regen.Cli.Output;
using Regen.Models;
using Regen.Streaming;

namespace Regen.Cli.Demo;

/// <summary>
/// The demo's last act: for a while its queue is given more work than it can do, and is watched as <c>regen watch</c> would watch it.
/// </summary>
internal sealed class DemoIncident : IResultSink, IDisposable
{
    /// <summary>How many customers the overload lasts for.</summary>
    public const int Length = 1000;

    private const double Load = 1.2;

    private readonly IEnumerator<Observation> _waits;
    private readonly Series _series;
    private readonly long _start;
    private IntervalEstimate _latest = new();
    private (long Customers, double? Average)? _fired;
    private long? _cleared;

    /// <param name="calm">The queue until now, and after the overload.</param>
    /// <param name="start">How many customers it has served.</param>
    /// <param name="seed">Its seed, from which those customers are played again.</param>
    /// <param name="clock">Not used for timing: results are published when they are asked for.</param>
    public DemoIncident(Model calm, long start, long seed, TimeProvider clock)
    {
        _start = start;
        _waits = calm.ChangedTo(Model.MM1(Load), start, Length).Observations(seed).GetEnumerator();
        var options = new MonitorOptions { Estimator = new EstimatorOptions { Cut = Cut.At(0), Seed = seed }, Alerts = [Rule] };
        _series = new SeriesSet(options, clock, this).Get("wait")!;
        RunTo(0);
    }

    /// <summary>Hears when the alert fires and clears.</summary>
    public event Action<SeriesEvent>? Happened;

    public static AlertRule Rule { get; } = AlertRule.Parse("mean>6");

    /// <summary>What was caught and when, beside what a plain average would have shown.</summary>
    public string Summary => _fired is not var (customers, average)
        ? $"The alert {Rule} has not fired yet."
        : $"The alert {Rule} fired {Count(customers)} customers into the overload, "
            + $"when the average of all waits was still {DemoAxis.Label(average ?? 0)}. "
            + (_cleared is { } end ? $"It cleared after {Count(end)}, once the backlog had been worked off." : "It has not cleared yet.");

    public bool IsOver => _cleared is not null;

    /// <summary>Serves customers until this many have come since the overload began.</summary>
    public IntervalEstimate RunTo(long customers)
    {
        while (_series.Estimator.Seen < _start + customers && _waits.MoveNext())
        {
            _series.Add(_waits.Current.Value);
        }

        _series.Publish();
        _fired ??= _latest.Alerts.Count > 0 ? (customers, _latest.Overall) : null;
        _cleared ??= _fired is not null && _latest.Alerts.Count == 0 ? customers : null;
        return _latest;
    }

    public void Publish(SeriesResult result) => _latest = result.Estimate;

    public void Announce(SeriesEvent news) => Happened?.Invoke(news);

    public void Dispose() => _waits.Dispose();

    private static string Count(long count) => ResultColumn.Count(count);
}
