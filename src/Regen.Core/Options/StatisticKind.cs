namespace Regen;

internal enum StatisticKind
{
    Mean,
    Ratio,
    PerCycle,
    Variance,
    Above,
    Percentile,
    Gini,
    Wilcoxon,
    Correlation,
    Takens,
    PairKernel,
    OfBlocks,
    Count,
    Min,
    Max,
    Errors,
    Rate,
    Growth,
    TimeTo,
}
