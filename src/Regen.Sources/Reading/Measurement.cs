namespace Regen.Connectors;

/// <summary>One row of an input.</summary>
/// <param name="Series">The row's key, or the name of the value column if there are no keys.</param>
/// <param name="Observation">Its value, with its time and state if those are read.</param>
public readonly record struct Measurement(string Series, Observation Observation);
