namespace Regen.Blocks;

/// <summary>All the observations of a window or epoch, in a block or not. The mean is NaN while they have no weight.</summary>
internal readonly record struct SampleSummary(long Count, double Mean, double Lowest, double Highest);
