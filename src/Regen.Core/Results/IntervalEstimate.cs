using System.Text.Json.Serialization;
using Regen.Json;
using static System.FormattableString;

namespace Regen;

/// <summary>One statistic of one series, with its interval and the data behind it. An unknown number is null, never NaN.</summary>
[JsonConverter(typeof(ResultConverter))]
public sealed record IntervalEstimate
{
    private static readonly ValueList<string> NoAlerts = new([]);
    private static readonly ValueList<EpochEstimate> NoEpochs = new([]);
    private static readonly ValueList<RequirementResult> NoRequirements = new([]);

    private readonly double? _missingShare;

    /// <summary>The series' name or key.</summary>
    public string Series { get; init; } = "";

    /// <summary>The statistic's name, such as <c>mean</c> or <c>p99</c>.</summary>
    public string Statistic { get; init; } = "";

    /// <summary>How far to trust the result.</summary>
    public Status Status { get; init; }

    /// <summary>The statistic over the closed blocks; given once one has closed, whatever the status.</summary>
    public double? Estimate { get; init; }

    /// <summary>The interval's lower end.</summary>
    public double? Lower { get; init; }

    /// <summary>The interval's upper end.</summary>
    public double? Upper { get; init; }

    /// <summary>The confidence level, such as 0.95.</summary>
    public double Level { get; init; }

    /// <summary>The estimate's standard error, from the stored blocks after any repair.</summary>
    public double? StandardError { get; init; }

    /// <summary>The estimate's variance times the length of the blocks: in observations, seconds for time weights, or cycles.</summary>
    public double? AsymptoticVariance { get; init; }

    /// <summary>The plain mean of all <see cref="Observations"/>, weighted if the series is.</summary>
    public double? SampleMean { get; init; }

    /// <summary>
    /// The plain statistic of every usable value since the start, or in the window, whatever its block or epoch. Null for
    /// statistics that retain their values, and for the per-cycle mean.
    /// </summary>
    public double? Overall { get; init; }

    /// <summary>The last usable value.</summary>
    public double? Latest { get; init; }

    /// <summary>The factor by which slow wander widened the interval; 1 if it did not.</summary>
    public double Widening { get; init; } = 1;

    /// <summary>The values left out at the start of the series. They count in <see cref="Seen"/>, and in nothing else.</summary>
    public long Warmup { get; init; }

    /// <summary>The observations in the window or epoch, first and open blocks included.</summary>
    public long Observations { get; init; }

    /// <summary>The usable observations since the series began.</summary>
    public long Seen { get; init; }

    /// <summary>The closed blocks behind the estimate, before any merging.</summary>
    public long Blocks { get; init; }

    /// <summary>The missing and non-finite observations since the series began.</summary>
    public long Skipped { get; init; }

    /// <summary>
    /// Of the rows that the result stands for, the share that was missing, unreadable or refused. Unlike <see cref="Skipped"/>, it
    /// follows the window and the scope. Past <see cref="EstimatorOptions.MaxMissing"/>, the result passes no gate.
    /// </summary>
    public double MissingShare
    {
        get => _missingShare ?? (Skipped / Math.Max(1.0, Skipped + Seen));
        init => _missingShare = value;
    }

    /// <summary>The cut in use, such as <c>atom 0</c> or <c>pseudo-atom 43.1..47.2</c>.</summary>
    public string Cut { get; init; } = "";

    /// <summary>1 at first, and one more at each change of level.</summary>
    public int Epoch { get; init; }

    /// <summary>Empty until the series has had two epochs; then the latest 16, oldest first.</summary>
    public IReadOnlyList<EpochEstimate> Epochs
    {
        get;
        init => field = value.Count == 0 ? NoEpochs : new ValueList<EpochEstimate>(value);
    } = NoEpochs;

    /// <summary>The parts of a key that is made of several columns, tags or Prometheus labels, by name.</summary>
    public IReadOnlyDictionary<string, string> Labels { get; init => field = LabelSet.Of(value); } = LabelSet.None;

    /// <summary>The values' unit, where the source names one.</summary>
    public string? Unit { get; init; }

    /// <summary>The alert rules that are firing.</summary>
    public IReadOnlyList<string> Alerts { get; init => field = value.Count == 0 ? NoAlerts : new ValueList<string>(value); } = NoAlerts;

    /// <summary>How the requirements on this statistic stand. They are judged on all the values, whatever the scope.</summary>
    public IReadOnlyList<RequirementResult> Requirements
    {
        get;
        init => field = value.Count == 0 ? NoRequirements : new ValueList<RequirementResult>(value);
    } = NoRequirements;

    /// <summary>While the interval is wider than a precision that was asked for: about how many observations it will take in all.</summary>
    public long? Needed { get; init; }

    /// <summary>For an interval across separate runs: how many gave a value.</summary>
    public int? Runs { get; init; }

    /// <summary>For a result from <see cref="Regen.Replicas"/>: how many replicas it pools.</summary>
    public int? Replicas { get; init; }

    /// <summary>On the result of a candidate in a monitor that compares sides: how it compares with the baseline.</summary>
    public Comparison? Comparison { get; init; }

    /// <summary>How many timestamps stepped back, and were held at the latest one.</summary>
    public long LateTimestamps { get; init; }

    /// <summary>How many timestamps were far ahead of the rest, and were not borne out by later ones.</summary>
    public long FutureTimestamps { get; init; }

    /// <summary>The latest timestamp, if the observations have any.</summary>
    public DateTimeOffset? Time { get; init; }

    /// <summary>
    /// What the status means and what to do about it; null when it is <see cref="Status.Ok"/> and there is nothing to add.
    /// </summary>
    public string? Explanation => UnseenRows.AddedTo(
        StatedExplanation ?? Evidence.WhyStopped ?? (AcrossRuns is { } runs ? runs.Explanation : Diagnosis.Explain(this)), this);

    /// <summary>Set if the result was pooled or read from JSON, and so has no evidence. Empty if there is nothing to say.</summary>
    internal string? StatedExplanation { get; init; }

    /// <summary>What is known of the rows that the result never saw.</summary>
    internal UnseenRows Unseen { get; init; } = UnseenRows.None;

    /// <summary>How many values <see cref="Overall"/> is of: those of every epoch, within the window if there is one.</summary>
    internal long OverallCount { get => field > 0 ? field : UsualOverallCount; init; }

    /// <summary>What <see cref="OverallCount"/> is unless a window has cut an earlier epoch short.</summary>
    internal long UsualOverallCount => Epochs.Count == 0 ? Observations : Seen - Warmup;

    /// <summary>If the values have weights: the total of those that <see cref="Overall"/> is of.</summary>
    internal double? OverallWeight { get; init; }

    /// <summary>For a percentile, with <see cref="EstimatorOptions.KeepQuantiles"/>: the distribution of those values.</summary>
    internal QuantileTable? Quantiles { get; init; }

    /// <summary>The number that people are shown first. With no interval, the closed blocks may hold few of the values.</summary>
    internal double? Headline => Lower is null ? Plain ?? Estimate : Estimate;

    /// <summary>What the status and the explanation are derived from.</summary>
    internal Evidence Evidence { get; init; } = Evidence.None;

    /// <summary>The unit of the estimate itself: none for a share or a dimension, and a square for the variance.</summary>
    internal string? EstimateUnit => OfEstimate(Unit);

    /// <summary>The unit that the name of the values' column gives, as in <c>wait_ms</c>.</summary>
    internal string? ColumnUnit { get; init; }

    /// <summary>The unit that thresholds are converted to: the estimate's own, or else the one that a name gives.</summary>
    internal string? KnownUnit => OfEstimate(Unit ?? ColumnUnit ?? Regen.Unit.InName(Series)?.Name);

    internal bool IsUnitless => Statistic.Split(':')[0] is "above" or "errors" or "count" or "wilcoxon" or "correlation" or "takens";

    /// <summary>Whether the statistic is a fact about the values that were seen, and so has no interval.</summary>
    internal bool IsExact => Statistic is "count" or "min" or "max";

    /// <summary>Whether the series is a baseline or a candidate.</summary>
    internal bool IsSide { get; init; }

    /// <summary>What is behind an interval across runs.</summary>
    internal RunValues? AcrossRuns { get; init; }

    internal RecentRange Recent { get; init; }

    internal CarriedEvents Events { get; init; }

    /// <summary>The plain statistic of the values described: like <see cref="Overall"/>, but following the scope.</summary>
    internal double? Plain { get; init; }

    /// <summary>Where this spans several epochs: the result of the present one alone.</summary>
    internal IntervalEstimate? Present { get; init; }

    /// <summary>Two results are equal when their JSON is the same, so a result equals what is read back from it.</summary>
    public bool Equals(IntervalEstimate? other) => JsonWriting.AreAlike(this, other, EstimateJson.Write);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Series, Statistic, Seen);

    /// <summary>One line for people, such as <c>mean 4.03 [3.78, 4.36] 95%, 20,011 blocks</c>.</summary>
    public override string ToString()
    {
        double? width = Upper - Lower;
        string estimate = Headline is { } value ? $"{Numbers.Round(value, width)} {EstimateUnit}".TrimEnd() : "unknown";
        string interval = (Lower, Upper) is ({ } lower, { } upper)
            ? Invariant($" [{Numbers.Round(lower, width)}, {Numbers.Round(upper, width)}] {Level * 100:0.####}%")
            : "";
        string status = Status == Status.Ok ? "" : ", " + Names.Of(Status);
        status += Epoch <= 1 ? "" : Present is null ? Invariant($", epoch {Epoch}") : ", several epochs";
        bool intervalMisleads = Plain < Lower || Plain > Upper || Evidence.LeftOut is not null;
        status += Status is Status.Stalled or Status.Drifting && intervalMisleads && Plain is { } plain
            ? $", all values {Numbers.Round(plain, width)}"
            : "";
        status += Warmup == 0 ? "" : Invariant($", after a warm-up of {Warmup:N0}");
        string alerts = Alerts.Count == 0 ? "" : ", alert " + Alerts;
        return Invariant($"{Series} {Statistic} {estimate}{interval}, {Blocks:N0} block{(Blocks == 1 ? "" : "s")}{status}{alerts}")
            .TrimStart();
    }

    private string? OfEstimate(string? unit) => Statistic.Split(':')[0] switch
    {
        "rate" => "/s",
        "growth" => unit + "/s",
        "time-to" => "s",
        _ when IsUnitless || unit is null => null,
        "variance" => unit.Contains('/', StringComparison.Ordinal) ? $"({unit})²" : unit + "²",
        _ => unit,
    };
}
