namespace Regen;

/// <summary>Restates what the engine found as the result of another statistic.</summary>
internal static class Restating
{
    /// <summary>The result of a derived series, under the name of the statistic that it stands for.</summary>
    public static IntervalEstimate As(this IntervalEstimate result, Statistic statistic) => result with
    {
        Statistic = statistic.Name,
        Evidence = result.Evidence with { IsHeavyTailed = false },
        Present = result.Present?.As(statistic),
    };

    /// <summary>The result of a statistic that has no interval, so that nothing about the blocks can put it in doubt.</summary>
    public static IntervalEstimate AsExact(this IntervalEstimate result, double? value) => Diagnosis.Apply(result with
    {
        Estimate = value,
        Plain = value,
        Evidence = new() { IsWindowed = result.Evidence.IsWindowed, Spread = value is null ? BlockSpread.Unknown : BlockSpread.Measured },
    });
}
