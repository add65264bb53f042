namespace Regen.Tests.Support;

/// <summary>Series whose level changes at known places.</summary>
internal static class Incidents
{
    /// <summary>100·exp(0.3·X), with X an AR(1) 0.7 of variance 1, times a factor from one place to another.</summary>
    public static double[] Latencies(int count, int seed, double factor = 1, int from = 0, int to = int.MaxValue) =>
        [.. Model.AR1(0.7).Values(count, seed)
            .Select((x, i) => 100 * Math.Exp(0.3 * Math.Sqrt(0.51) * x) * (i >= from && i < to ? factor : 1))];

    /// <summary>Up to six stretches of queue waits, latencies, ramps and constants, of any length and size.</summary>
    public static double[] Any(Random random) => [.. Enumerable.Range(0, random.Next(1, 7)).SelectMany(_ =>
    {
        int length = (int)Math.Exp(2 + (6.5 * random.NextDouble())), seed = random.Next();
        double size = Math.Pow(3, random.Next(-2, 3));
        return random.Next(6) switch
        {
            0 => Enumerable.Repeat(random.Next(2) * size, length),
            1 => Enumerable.Range(1, length).Select(i => i * size),
            2 or 3 => Waits(length, seed, load: 0.6).Select(wait => wait * size),
            _ => Latencies(length, seed, size),
        };
    })];
}
