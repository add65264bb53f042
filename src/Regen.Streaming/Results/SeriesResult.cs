namespace Regen.Streaming;

/// <summary>An estimate, with what its source knows about where the series came from.</summary>
internal sealed record SeriesResult(IntervalEstimate Estimate)
{
    /// <summary>The rules that the series is judged by, where those may not be the run's.</summary>
    public IReadOnlyList<AlertRule>? Rules { get; init; }

    /// <summary>The Kafka topic of the series.</summary>
    public string? Topic { get; init; }

    /// <summary>The Kafka partition of the series.</summary>
    public int? Partition { get; init; }

    public SeriesIdentity Identity => new(Estimate.Series) { Labels = Estimate.Labels, Topic = Topic, Partition = Partition };

    /// <summary>For a total of consumer lag: whether a partition was missing from it.</summary>
    public bool? Partial { get; init; }
}
