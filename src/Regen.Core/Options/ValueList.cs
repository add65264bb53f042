using System.Collections.ObjectModel;

namespace Regen;

/// <summary>A private copy of a list that compares by its items, so that the records which hold one do too.</summary>
internal sealed class ValueList<T>(IEnumerable<T> items) : ReadOnlyCollection<T>([.. items])
{
    public override bool Equals(object? obj) => obj is ValueList<T> other && this.SequenceEqual(other);

    public override int GetHashCode() => Count;

    public override string ToString() => string.Join(",", this);
}
