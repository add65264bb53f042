namespace Regen.Streaming;

/// <summary>A change of level, as one statistic shows it.</summary>
public sealed record LevelChange
{
    /// <summary>The epoch that ended; null if it is no longer among the result's <see cref="IntervalEstimate.Epochs"/>.</summary>
    public required EpochEstimate? Before { get; init; }

    /// <summary>The epoch that began, as far as it has been seen. It says where the change happened, and when it was found.</summary>
    public required EpochEstimate After { get; init; }

    /// <summary>The first result to show it, which names the series and the statistic.</summary>
    public required IntervalEstimate Result { get; init; }

    /// <summary>One line for people, such as <c>wait mean changed from 4.03 to 87.1 at value 20,011</c>.</summary>
    public override string ToString() => FormattableString.Invariant(
        $"{Result.Series} {Result.Statistic} changed from {Level(Before)} to {Level(After)} at value {After.From:N0}").TrimStart();

    /// <param name="known">The present epoch of the result before, if that listed any.</param>
    /// <param name="result">The new result.</param>
    internal static IEnumerable<LevelChange> Since(EpochEstimate? known, IntervalEstimate result)
    {
        // A series that has expired starts its counts again.
        IReadOnlyList<EpochEstimate> epochs = result.Epochs;
        long told = known?.FoundAt is { } foundAt && epochs is [.., var present] && present.FoundAt >= foundAt ? foundAt : 0;
        for (int i = 0; i < epochs.Count; i++)
        {
            if (epochs[i].FoundAt > told)
            {
                yield return new LevelChange { Before = i > 0 ? epochs[i - 1] : null, After = epochs[i], Result = result };
            }
        }
    }

    internal string Level(EpochEstimate? epoch) =>
        epoch?.Estimate is { } value ? $"{Numbers.Round(value)} {Result.EstimateUnit}".TrimEnd() : "unknown";
}
