namespace Regen.Streaming;

/// <summary>An alert rule that has started or stopped firing.</summary>
public sealed record AlertEvent
{
    /// <summary>The rule, as <see cref="IntervalEstimate.Alerts"/> lists it.</summary>
    public required string Rule { get; init; }

    /// <summary>True if it has fired, and false if it has cleared.</summary>
    public required bool IsFiring { get; init; }

    /// <summary>The first result to show it.</summary>
    public required IntervalEstimate Result { get; init; }

    /// <summary>One line for people.</summary>
    public override string ToString() => $"{Rule} {(IsFiring ? "fired" : "cleared")}: {Result with { Alerts = [] }}";

    /// <param name="firing">The rules that were firing in the result before, if any.</param>
    /// <param name="result">The new result.</param>
    internal static IEnumerable<AlertEvent> Since(IReadOnlyList<string>? firing, IntervalEstimate result)
    {
        firing ??= [];
        IEnumerable<string> started = result.Alerts.Except(firing);
        IEnumerable<string> stopped = firing.Except(result.Alerts).Concat(result.Events.IsLast ? result.Alerts : []);
        return started.Select(rule => new AlertEvent { Rule = rule, IsFiring = true, Result = result })
            .Concat(stopped.Select(rule => new AlertEvent { Rule = rule, IsFiring = false, Result = result }));
    }
}
