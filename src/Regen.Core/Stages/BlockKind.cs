namespace Regen;

/// <summary>What an item of a block stream stands for.</summary>
public enum BlockKind
{
    /// <summary>A whole block, from one regeneration to the next. Only these are independent and alike.</summary>
    Closed,

    /// <summary>The stretch up to the first regeneration, which estimates leave out.</summary>
    First,

    /// <summary>Word of a stretch that has not ended: after each 64 of its observations, and when the source ends.</summary>
    Open,
}
