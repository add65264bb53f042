namespace Regen;

/// <summary>
/// The events of a series since its previous result, on their way to the operators that pick them out of a stream of results.
/// They are no part of what a result says, so all instances are equal.
/// </summary>
internal readonly struct CarriedEvents(IReadOnlyList<object> events, bool isLast) : IEquatable<CarriedEvents>
{
    public IReadOnlyList<object> All => events ?? [];

    /// <summary>Whether the series has expired, so that the alerts which the result lists end with it.</summary>
    public bool IsLast => isLast;

    public bool Equals(CarriedEvents other) => true;

    public override bool Equals(object? obj) => obj is CarriedEvents;

    public override int GetHashCode() => 0;
}
