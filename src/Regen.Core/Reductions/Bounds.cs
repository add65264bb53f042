namespace Regen.Reductions;

/// <summary>An interval on a statistic's own scale.</summary>
/// <param name="Lower">Its lower end.</param>
/// <param name="Upper">Its upper end.</param>
/// <param name="Imprecise">Whether it says little more than the range of the data, or a histogram's buckets, do.</param>
/// <param name="Widening">The factor by which slow wander widened it.</param>
internal readonly record struct Bounds(double Lower, double Upper, bool Imprecise, double Widening = 1)
{
    public double HalfWidth => (Upper / 2) - (Lower / 2);
}
