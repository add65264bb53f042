namespace Regen;

/// <summary>How much each observation counts.</summary>
public enum Weight
{
    /// <summary>All count alike.</summary>
    Equal,

    /// <summary>Each value holds until the next timestamp, so the latest one has no weight yet.</summary>
    Time,

    /// <summary>Each observation counts <see cref="Observation.Weight"/> times, as an error ratio does by its requests.</summary>
    Given,
}
