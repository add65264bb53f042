namespace Regen.Studies.Signals;

/// <summary>A disk's use in percent, read every minute. Logs fill it in bursts, and each rotation frees them all.</summary>
/// <param name="Name">What the study calls it.</param>
/// <param name="Floor">The use just after a rotation.</param>
/// <param name="Tooth">The mean rise between two rotations.</param>
/// <param name="Minutes">The time between two rotations.</param>
/// <param name="Burst">The mean minutes between two bursts of writing.</param>
/// <param name="Noise">The half-width of the noise from temporary files.</param>
internal sealed record Disk(string Name, double Floor, double Tooth, int Minutes, double Burst, double Noise)
{
    public static IReadOnlyList<Disk> All { get; } =
    [
        new("55% to 75% every hour", 55, 20, 60, 1, 0.3),
        new("40% to 70% every 2 hours", 40, 30, 120, 1, 0),
        new("50% to 80% every 6 hours, in large bursts", 50, 30, 360, 5, 0.3),
        new("45% to 85% every day", 45, 40, 1440, 2, 1),
    ];

    /// <summary>
    /// The readings, for ever. From a given minute a runaway writes so much more in each minute, which no rotation frees.
    /// </summary>
    public IEnumerable<double> Readings(int seed, int runawayAt = int.MaxValue, double runaway = 0)
    {
        var random = new Random(seed);
        double logs = 0;
        for (int minute = 0; ; minute++)
        {
            double written = random.NextDouble() < 1 / Burst ? -Math.Log(1 - random.NextDouble()) * Burst * Tooth / Minutes : 0;
            logs = minute % Minutes == 0 ? 0 : logs + written;
            yield return Floor + logs + (runaway * Math.Max(0, minute - runawayAt)) + (Noise * ((2 * random.NextDouble()) - 1));
        }
    }
}
