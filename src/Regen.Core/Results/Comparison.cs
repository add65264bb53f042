using System.Text.Json.Serialization;
using Regen.Json;
using static System.FormattableString;

namespace Regen;

/// <summary>What the interval of a change says, from the mildest to the gravest.</summary>
public enum ComparisonVerdict
{
    /// <summary>It lies wholly on the good side of no change.</summary>
    Better = -2,

    /// <summary>It lies wholly within the threshold, or better.</summary>
    NoWorse = -1,

    /// <summary>It lies across the threshold; or a side is missing, has no interval, or has stalled or gone quiet.</summary>
    Unsure = 0,

    /// <summary>It lies wholly past the threshold.</summary>
    Worse = 1,
}

/// <summary>What the interval of a change rests on.</summary>
public enum ComparisonBasis
{
    /// <summary>The blocks of one run a side.</summary>
    Blocks,

    /// <summary>One value from each of several runs a side.</summary>
    Runs,

    /// <summary>The differences between interleaved sides over short stretches, from which shared swings of load drop out.</summary>
    Paired,
}

/// <summary>One side of a <see cref="Comparison"/>.</summary>
public sealed record ComparisonSide
{
    /// <summary>What the side is called.</summary>
    public string Name { get; init; } = "";

    /// <summary>
    /// Its statistic: across runs their geometric mean, if all are positive; for a paired baseline, under the candidate's traffic.
    /// </summary>
    public double? Estimate { get; init; }

    /// <summary>The observations behind it.</summary>
    public long Observations { get; init; }

    /// <summary>The runs behind it; 0 if the side is missing.</summary>
    public int Runs { get; init; }
}

/// <summary>How one statistic of a candidate differs from that of its baseline. An unknown number is null, never NaN.</summary>
[JsonConverter(typeof(ResultConverter))]
public sealed record Comparison
{
    /// <summary>The series' name or key.</summary>
    public string Series { get; init; } = "";

    /// <summary>The statistic's name.</summary>
    public string Statistic { get; init; } = "";

    /// <summary>The side that is measured against.</summary>
    public ComparisonSide Baseline { get; init; } = new();

    /// <summary>The side that is judged.</summary>
    public ComparisonSide Candidate { get; init; } = new();

    /// <summary>Candidate / baseline − 1. Null, with its bounds, if the baseline may be 0.</summary>
    public double? Change { get; init; }

    /// <summary>The lower end of the change's interval.</summary>
    public double? Lower { get; init; }

    /// <summary>Its upper end.</summary>
    public double? Upper { get; init; }

    /// <summary>Candidate − baseline.</summary>
    public double? Difference { get; init; }

    /// <summary>The lower end of the difference's interval.</summary>
    public double? DifferenceLower { get; init; }

    /// <summary>Its upper end.</summary>
    public double? DifferenceUpper { get; init; }

    /// <summary>The confidence level, such as 0.95.</summary>
    public double Level { get; init; }

    /// <summary>What the intervals rest on.</summary>
    public ComparisonBasis Basis { get; init; }

    /// <summary>How much worse the candidate may be.</summary>
    public Tolerance Threshold { get; init; } = Tolerance.OfShare(0.05);

    /// <summary>What the interval says.</summary>
    public ComparisonVerdict Verdict { get; init; }

    /// <summary>Whether the verdict is <see cref="ComparisonVerdict.Better"/> or <see cref="ComparisonVerdict.NoWorse"/>.</summary>
    public bool IsAcceptable => Verdict < ComparisonVerdict.Unsure;

    /// <summary>The status of the series of differences, if paired; else that of the side that is least to be trusted.</summary>
    public Status Status { get; init; }

    /// <summary>The epochs of the series of differences, if paired and it has had two.</summary>
    public IReadOnlyList<EpochEstimate> Epochs { get; init => field = new ValueList<EpochEstimate>(value); } = new ValueList<EpochEstimate>(
        []);

    /// <summary>
    /// While the interval lies across the threshold: about how many of the candidate's observations, or runs, would settle it.
    /// </summary>
    public long? Needed { get; init; }

    /// <summary>The unit of the estimates and the difference, where the source names one.</summary>
    public string? Unit { get; init; }

    /// <summary>What the verdict leaves out, and what would settle it.</summary>
    public string Explanation => string.Join(' ', Notes);

    /// <summary>The sentences of <see cref="Explanation"/>.</summary>
    internal ValueList<string> Notes { get; init; } = new([]);

    /// <summary>The threshold as a signed share or amount, on the side that is worse; null if the sides gave no interval.</summary>
    internal double? Limit { get; init; }

    /// <summary>Two comparisons are equal when their JSON is the same, so one equals what is read back from it.</summary>
    public bool Equals(Comparison? other) => JsonWriting.AreAlike(this, other, ComparisonJson.Write);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Series, Statistic, Verdict);

    /// <summary>One line for people, such as <c>mean +12.2% [+8.1%, +16.6%] 95%, worse</c>.</summary>
    public override string ToString() =>
        Invariant($"{Series} {Statistic} {ChangeText.Of(this)} {ChangeText.Interval(this)} {Level * 100:0.####}%, {Names.Of(Verdict)}")
            .TrimStart();

    /// <summary>The gravest verdict; <see cref="ComparisonVerdict.Unsure"/> if there are none.</summary>
    internal static ComparisonVerdict Gravest(IEnumerable<Comparison> comparisons) =>
        comparisons.Select(comparison => comparison.Verdict).DefaultIfEmpty(ComparisonVerdict.Unsure).Max();
}
