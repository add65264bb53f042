namespace Regen.Changes;

/// <summary>The two lowest of some troughs and the two highest of some peaks. The second of each is proof against one incident.</summary>
internal struct Extremes()
{
    public int Count { get; private set; }

    public (double Low, double High) Outermost { get; private set; } = (double.PositiveInfinity, double.NegativeInfinity);

    public (double Low, double High) Second { get; private set; } = (double.PositiveInfinity, double.NegativeInfinity);

    public void Add(double trough, double peak)
    {
        Second = (Math.Min(Second.Low, Math.Max(Outermost.Low, trough)), Math.Max(Second.High, Math.Min(Outermost.High, peak)));
        Outermost = (Math.Min(Outermost.Low, trough), Math.Max(Outermost.High, peak));
        Count++;
    }
}
