namespace Regen.Studies.Signals;

/// <summary>
/// Requests whose load flips between calm and busy. Busy spells bring more requests and more of them fail, so both cluster.
/// </summary>
/// <param name="Name">What the study calls it.</param>
/// <param name="Seconds">The length of a run.</param>
/// <param name="Calm">The calm spells.</param>
/// <param name="Busy">The busy spells.</param>
internal sealed record Traffic(string Name, double Seconds, Spell Calm, Spell Busy)
{
    public static IReadOnlyList<Traffic> All { get; } =
    [
        new("Steady, 1% errors", 500, new(10, 10, 0.01), new(10, 10, 0.01)),
        new("Bursts of 2 s", 1000, new(8, 5, 0.002), new(2, 30, 0.1)),
        new("Bursts of 10 s", 2000, new(30, 3, 0.001), new(10, 15, 0.05)),
        new("Bursts of 10 s, a short run", 400, new(30, 5, 0.005), new(10, 15, 0.05)),
        new("Rare outages of 1 s", 2000, new(60, 5, 0), new(1, 20, 0.8)),
    ];

    public double Rate => ((Calm.Seconds * Calm.Rate) + (Busy.Seconds * Busy.Rate)) / (Calm.Seconds + Busy.Seconds);

    public double Errors => ((Calm.Requests * Calm.Errors) + (Busy.Requests * Busy.Errors)) / (Calm.Requests + Busy.Requests);

    /// <summary>Each value is a running total of sizes with a mean of 1, so its true growth is <see cref="Rate"/>.</summary>
    public IEnumerable<Observation> Requests(int seed)
    {
        var random = new Random(seed);
        double Exponential(double mean) => -mean * Math.Log(1 - random.NextDouble());

        bool isBusy = random.NextDouble() < Busy.Seconds / (Calm.Seconds + Busy.Seconds);
        for ((double start, double total) = (0, 0); start < Seconds; isBusy = !isBusy)
        {
            Spell spell = isBusy ? Busy : Calm;
            double end = Math.Min(Seconds, start + Exponential(spell.Seconds));
            for (double time = start + Exponential(1 / spell.Rate); time < end; time += Exponential(1 / spell.Rate))
            {
                total += Exponential(1);
                yield return new(total) { Time = DateTimeOffset.UnixEpoch.AddSeconds(time), IsError = random.NextDouble() < spell.Errors };
            }

            start = end;
        }
    }
}

/// <summary>One state of the load: its mean length, its requests a second, and the share of those that fail.</summary>
internal readonly record struct Spell(double Seconds, double Rate, double Errors)
{
    public double Requests => Seconds * Rate;
}
