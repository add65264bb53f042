using System.Collections.ObjectModel;

namespace Regen;

/// <summary>A private copy of some labels, in their order, that compares by its items, so that the results which hold one do too.</summary>
internal sealed class LabelSet : ReadOnlyDictionary<string, string>
{
    private LabelSet(IEnumerable<KeyValuePair<string, string>> labels)
        : base(new Dictionary<string, string>(labels, StringComparer.Ordinal))
    {
    }

    public static LabelSet None { get; } = new([]);

    public static LabelSet Of(IEnumerable<KeyValuePair<string, string>> labels) => labels as LabelSet ?? new(labels);

    public override bool Equals(object? obj) =>
        obj is LabelSet other && Count == other.Count
            && this.All(label => other.TryGetValue(label.Key, out string? value) && value == label.Value);

    public override int GetHashCode() => Count;

    public override string ToString() => string.Join(",", this.Select(label => $"{label.Key}={label.Value}"));
}
