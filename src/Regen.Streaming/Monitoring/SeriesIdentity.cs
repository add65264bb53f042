namespace Regen.Streaming;

/// <summary>Says which series something is about. The name already spells out the labels, so equality leaves them aside.</summary>
/// <param name="Name">What results call the series.</param>
internal sealed record SeriesIdentity(string Name)
{
    /// <summary>The parts of the name, where the source knows them.</summary>
    public IReadOnlyDictionary<string, string> Labels { get; init; } = LabelSet.None;

    /// <summary>The Kafka topic of the series.</summary>
    public string? Topic { get; init; }

    /// <summary>The Kafka partition of the series; null if the partitions are merged.</summary>
    public int? Partition { get; init; }

    public bool Equals(SeriesIdentity? other) =>
        other is not null && Name == other.Name && Topic == other.Topic && Partition == other.Partition;

    public override int GetHashCode() => Name.GetHashCode(StringComparison.Ordinal) + (Partition ?? -1);
}
