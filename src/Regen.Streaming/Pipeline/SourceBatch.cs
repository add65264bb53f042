namespace Regen.Streaming;

/// <summary>Some observations, and the place in your own source that follows them. A checkpoint has all of a batch or none.</summary>
/// <param name="Observations">Each with the key of its series. The list may be reused once the batch has been written.</param>
/// <param name="Position">Where to carry on reading after these, in your own terms: an offset, an id or a time.</param>
public sealed record SourceBatch(IReadOnlyList<(string Key, Observation Observation)> Observations, string Position);
