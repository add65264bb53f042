namespace Regen;

/// <summary>
/// The lowest and highest raw values since a series was last published, for drawing. It depends on when one looks, so it is no
/// part of what makes two results equal.
/// </summary>
internal readonly record struct RecentRange(double? Lowest, double? Highest)
{
    public bool Equals(RecentRange other) => true;

    public override int GetHashCode() => 0;
}
