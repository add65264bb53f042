namespace Regen.Streaming;

/// <summary>What a series measures of a channel. The numbers are stored in checkpoints.</summary>
internal enum QueuePart
{
    None = 0,
    Wait = 1,
    Depth = 2,
}
