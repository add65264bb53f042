using System.Collections.ObjectModel;
using System.Diagnostics.CodeAnalysis;

namespace Regen;

/// <summary>A private copy of a list that compares by its items, so that the records which hold one do too.</summary>
internal sealed class ValueList<T>(IEnumerable<T> items) : ReadOnlyCollection<T>([.. items])
{
    /// <summary>Set to keep the items out of the text of a record that holds the list, since they may include a password.</summary>
    public bool HidesItems { get; init; }

    public override bool Equals(object? obj) => obj is ValueList<T> other && this.SequenceEqual(other);

    public override int GetHashCode() => Count;

    public override string ToString() => HidesItems ? $"({Count} items)" : string.Join(",", this);
}

internal static class ValueList
{
    /// <summary>For a list among options. Null is kept, so that their check can report it with any other faults.</summary>
    [return: NotNullIfNotNull(nameof(items))]
    public static ValueList<T>? Of<T>(IEnumerable<T>? items) => items is null ? null : new(items) { HidesItems = true };
}
