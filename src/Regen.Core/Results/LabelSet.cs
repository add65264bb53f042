using System.Collections;
using System.Diagnostics.CodeAnalysis;

namespace Regen;

/// <summary>
/// A private copy of some labels, in their order, that compares by its items, so that the results which hold one do too.
/// Every series has one, and labels are few, so they are kept in an array: a dictionary would take four times the room.
/// </summary>
internal sealed class LabelSet : IReadOnlyDictionary<string, string>
{
    private readonly KeyValuePair<string, string>[] _labels;

    private LabelSet(KeyValuePair<string, string>[] labels) => _labels = labels;

    public static LabelSet None { get; } = new([]);

    public int Count => _labels.Length;

    public IEnumerable<string> Keys => _labels.Select(label => label.Key);

    public IEnumerable<string> Values => _labels.Select(label => label.Value);

    public string this[string key] =>
        TryGetValue(key, out string? value) ? value : throw new KeyNotFoundException($"There is no label '{key}'.");

    public static LabelSet Of(IEnumerable<KeyValuePair<string, string>> labels) => labels as LabelSet ?? new([.. labels]);

    public bool ContainsKey(string key) => TryGetValue(key, out _);

    public bool TryGetValue(string key, [MaybeNullWhen(false)] out string value)
    {
        foreach (KeyValuePair<string, string> label in _labels)
        {
            if (label.Key == key)
            {
                value = label.Value;
                return true;
            }
        }

        value = null;
        return false;
    }

    public IEnumerator<KeyValuePair<string, string>> GetEnumerator() => _labels.AsEnumerable().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    public override bool Equals(object? obj) =>
        obj is LabelSet other && Count == other.Count
            && this.All(label => other.TryGetValue(label.Key, out string? value) && value == label.Value);

    public override int GetHashCode() => Count;

    public override string ToString() => string.Join(",", this.Select(label => $"{label.Key}={label.Value}"));
}
