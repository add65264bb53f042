namespace Regen.State;

/// <summary>What a checkpoint holds. The numbers are stored.</summary>
internal enum CheckpointKind
{
    Estimator = 1,
    SeriesSet = 2,
}
