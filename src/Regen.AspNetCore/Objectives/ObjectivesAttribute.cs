namespace Regen.AspNetCore;

/// <summary>
/// States what must be true of an endpoint, or of each action of a controller: <c>[Objectives("p95&lt;200ms", "errors&lt;1%")]</c>.
/// A broken objective is an incident of the pipeline that <c>AddRegen</c> added. One that is not valid stops the app from starting.
/// </summary>
/// <param name="objectives">
/// Limits on a request's duration, which need a unit, or on <c>errors</c> or <c>rate</c>. Each may end in a wait, such as <c>for 2m</c>.
/// An endpoint's own objective replaces its group's or controller's for the same statistic.
/// </param>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Method, AllowMultiple = true)]
public sealed class ObjectivesAttribute(params string[] objectives) : Attribute
{
    /// <summary>The objectives, as they were written.</summary>
    public IReadOnlyList<string> Objectives { get; } = [.. objectives ?? throw new ArgumentNullException(nameof(objectives))];

    /// <summary>
    /// Which replies are errors, as a condition on <c>status</c>. The default is <c>status&gt;=500</c>.
    /// An exception that the app does not handle is always an error.
    /// </summary>
    public string? Errors { get; set; }
}
