namespace Regen.Streaming;

/// <summary>The instrument that an observation came from.</summary>
/// <param name="Source">How it was asked for, which says what the tags in its keys are.</param>
/// <param name="Unit">The unit of its values.</param>
/// <param name="NeedsTime">Whether its options need each observation to be dated as it arrives.</param>
internal sealed record Origin(InstrumentSource Source, string? Unit, bool NeedsTime);
