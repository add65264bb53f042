using System.Reactive.Concurrency;
using System.Reactive.Linq;

namespace Regen.Streaming;

/// <summary>Rx operators that pick out, from a stream of results, the moments at which something happens.</summary>
/// <remarks>
/// Each subscription keeps one small entry for each series and statistic that has a firing alert, or has had a change. It keeps
/// at most a million: past that it forgets one, whose events may then come again. Series are known by name, so give each Kafka
/// partition a subscription of its own.
/// </remarks>
public static class EventOperators
{
    private const int MostEntries = 1_000_000;

    /// <summary>
    /// An event each time that a rule starts or stops firing. A rule that fires in a series' first result has just started,
    /// and one stops when its series expires.
    /// </summary>
    public static IObservable<AlertEvent> Alerts(this IObservable<IntervalEstimate> results) =>
        Follow(results, static result => result is { Alerts.Count: > 0, Events.IsLast: false } ? result.Alerts : null, AlertEvent.Since);

    /// <summary>
    /// The events that the tool's <c>--format events</c> writes, each with the first result that follows it. Every <c>fired</c> gets
    /// its <c>cleared</c>, at the latest when the results end.
    /// </summary>
    /// <param name="results">Those of an operator or a pipeline, with none left out.</param>
    public static IObservable<SeriesEvent> Events(this IObservable<IntervalEstimate> results)
    {
        ArgumentNullException.ThrowIfNull(results);
        return Observable.Defer(() =>
        {
            var log = new IncidentLog();
            DateTimeOffset? latest = null;
            IObservable<SeriesEvent> ends = Observable.Defer(() => AlertBoard.Ends(log, latest).ToObservable(ImmediateScheduler.Instance));
            return results
                .Do(result => latest = result.Time ?? latest)
                .SelectMany(result => result.Events.All.Cast<SeriesEvent>())
                .Do(news => log.Add(news))
                .Catch((Exception error) => ends.Concat(Observable.Throw<SeriesEvent>(error)))
                .Concat(ends);
        });
    }

    /// <summary>An event for each change of level and statistic, at the first result that lists it.</summary>
    public static IObservable<LevelChange> Changes(this IObservable<IntervalEstimate> results) =>
        Follow(results, static result => result.Epochs is [.., var present] ? present : null, LevelChange.Since);

    private static IObservable<TEvent> Follow<TState, TEvent>(
        IObservable<IntervalEstimate> results,
        Func<IntervalEstimate, TState?> stateOf,
        Func<TState?, IntervalEstimate, IEnumerable<TEvent>> events)
        where TState : class
    {
        ArgumentNullException.ThrowIfNull(results);
        return Observable.Defer(() =>
        {
            var states = new Dictionary<(string Series, string Statistic), TState>();
            return results.SelectMany(result =>
            {
                states.Remove((result.Series, result.Statistic), out TState? before);
                if (stateOf(result) is { } state)
                {
                    _ = states.Count >= MostEntries && states.Remove(states.Keys.First());
                    states.Add((result.Series, result.Statistic), state);
                }

                return events(before, result);
            });
        });
    }
}
