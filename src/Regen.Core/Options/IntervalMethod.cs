namespace Regen;

/// <summary>How an interval is made from the blocks.</summary>
public enum IntervalMethod
{
    /// <summary>
    /// <see cref="Rbb"/> with three repairs: for related neighbours, for a few blocks that carry the variance, and for
    /// slow wander. The default, and the best coverage on short, busy or real series.
    /// </summary>
    Calibrated,

    /// <summary>The studentised regenerative block bootstrap of Bertail and Clémençon.</summary>
    Rbb,

    /// <summary>The draws of <see cref="Rbb"/>, read as quantiles of the resampled estimates.</summary>
    Percentile,

    /// <summary>Datta and McCormick's bootstrap: as many blocks as there are, scaled by the original spread.</summary>
    FixedCount,

    /// <summary>The stationary regenerative block bootstrap: a fixed count, scaled by the drawn length and recentred.</summary>
    Srbb,

    /// <summary>No resampling: the estimate plus and minus a normal quantile times its standard error.</summary>
    Normal,
}
