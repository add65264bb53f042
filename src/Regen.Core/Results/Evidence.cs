namespace Regen;

/// <summary>
/// What was found out about a series while a result was made, beyond the numbers that users see. It holds facts only:
/// <see cref="Diagnosis"/> decides what they mean.
/// </summary>
internal sealed record Evidence
{
    /// <summary>Nothing is known, as for a result that was read back from JSON.</summary>
    public static Evidence None { get; } = new();

    /// <summary>Whether the series has had no data for the time that makes it idle.</summary>
    public bool IsSilent { get; init; }

    /// <summary>Why the series takes no more values, if it has reached a limit.</summary>
    public string? WhyStopped { get; init; }

    /// <summary>For <c>time-to</c>: its figures in a form that tells "never" from "unknown". The result has null for both.</summary>
    public TimesToLimit? Times { get; init; }

    /// <summary>Whether the result describes a sliding window.</summary>
    public bool IsWindowed { get; init; }

    /// <summary>Whether any of the values described is below 0.</summary>
    public bool HasNegativeValues { get; init; }

    /// <summary>What the blocks show of the statistic's spread, which an interval is made from.</summary>
    public BlockSpread Spread { get; init; }

    /// <summary>The observations since the last regeneration.</summary>
    public long OpenLength { get; init; }

    /// <summary>The longest block of the epoch, even if it has left the window.</summary>
    public long LongestBlock { get; init; }

    /// <summary>The statistic of the open block alone, once that holds over 1,000 observations.</summary>
    public double? OpenValue { get; init; }

    /// <summary>The <see cref="OpenValue"/> of the stall that ended the previous epoch.</summary>
    public double? EpochEndValue { get; init; }

    /// <summary>The values that are in no closed block, if counting them takes the statistic out of its interval.</summary>
    public LeftOutValues? LeftOut { get; init; }

    /// <summary>How strongly the epoch's early and late values disagree.</summary>
    public Drift Drift { get; init; }

    /// <summary>Whether the epoch began too recently to tell if the level is still moving.</summary>
    public bool IsYoung { get; init; }

    /// <summary>Whether lost observations have broken enough blocks to bias the estimate.</summary>
    public bool IsBiasedByGaps { get; init; }

    /// <summary>Whether the interval spans much of the data's range, or rests on very few blocks.</summary>
    public bool IsWide { get; init; }

    /// <summary>Whether the width of a histogram's buckets, not the data, decides the interval.</summary>
    public bool IsCoarse { get; init; }

    /// <summary>Whether this is a mean over blocks whose lengths look heavy-tailed, as those of a random walk do.</summary>
    public bool IsHeavyTailed { get; init; }

    /// <summary>Whether the first values differ from the rest of the epoch more than any others do.</summary>
    public bool StartStandsOut { get; init; }

    /// <summary>How many of the first values <see cref="PseudoAtomOptions.Skip"/> keeps out of the blocks.</summary>
    public long SkippedByCut { get; init; }

    /// <summary>
    /// After a change: where the new epoch's slice means lie. Nearly all are at least <c>Low</c>, and all are at most <c>High</c>.
    /// </summary>
    public (double Low, double High)? Bulk { get; init; }

    /// <summary>1 if the latest values have only risen, −1 if they have only fallen, else 0.</summary>
    public int Trend { get; init; }

    /// <summary>What is known of the series' daily cycle; null if it has none.</summary>
    public DailyEvidence? Daily { get; init; }

    /// <summary>How many values in a row have been the same, if that is all of an epoch that followed a change; otherwise 0.</summary>
    public long FrozenFor { get; init; }
}

/// <summary>What is known of a series that has a daily cycle.</summary>
/// <param name="Days">The whole days among the values described.</param>
/// <param name="IsByDays">Whether the result was made from those days, and not from ordinary blocks.</param>
/// <param name="IsUnusualNow">Whether the latest values, which are in no whole day yet, are unlike the usual day.</param>
internal sealed record DailyEvidence(int Days, bool IsByDays, bool IsUnusualNow)
{
    /// <summary>An interval needs a week, since weekdays and weekends differ.</summary>
    public const int FewestDays = 7;
}

/// <summary>What the blocks show of a statistic's spread.</summary>
internal enum BlockSpread
{
    /// <summary>They differ, so there is an interval.</summary>
    Measured,

    /// <summary>There are too few, or they hold nothing that the statistic can use.</summary>
    Unknown,

    /// <summary>Their sums have passed the largest number.</summary>
    Overflowed,

    /// <summary>They all give the same value.</summary>
    Zero,
}

/// <summary>How strongly early and late values disagree.</summary>
internal enum Drift
{
    /// <summary>No more than chance explains.</summary>
    None,

    /// <summary>Enough to doubt one result, but a steady series that is looked at hundreds of times shows as much now and then.</summary>
    Slight,

    /// <summary>More than a steady series shows.</summary>
    Clear,
}

/// <summary>Values before the first block or after the last, which are so unlike the rest that the interval misleads.</summary>
/// <param name="Count">How many they are.</param>
/// <param name="AreLatest">Whether those after the last block are the cause, rather than those before the first.</param>
/// <param name="AreFarOff">Whether they move the statistic at least twice as far as the interval reaches.</param>
internal sealed record LeftOutValues(long Count, bool AreLatest, bool AreFarOff);

/// <summary>Seconds until a limit is reached: infinity for never, and null where that is not known yet.</summary>
/// <param name="Likely">At the growth so far.</param>
/// <param name="Soonest">At the fastest growth in its interval.</param>
/// <param name="Latest">At the slowest.</param>
internal sealed record TimesToLimit(double? Likely, double? Soonest, double? Latest);
