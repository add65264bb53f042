using System.Numerics;
using Regen.State;

namespace Regen.Changes;

/// <summary>
/// Whether the latest values have moved one way only, as the lag of a dead consumer does. A steady series almost never does
/// that. It takes no reference and no blocks to see, so it also works on a series that is too young to have them.
/// </summary>
internal struct Trend : IStateful
{
    // A bit for each step, with the latest lowest.
    private const int Steps = 64;

    // A lag that is sampled more often than it is reported stands still at most steps.
    private const int FewestMoves = 8;

    private ulong _rises;
    private ulong _falls;

    /// <summary>1 if the last 64 steps hold no fall and several rises; −1 for the reverse; else 0.</summary>
    public readonly int Direction => (Only(_rises, _falls) ? 1 : 0) - (Only(_falls, _rises) ? 1 : 0);

    /// <param name="values">The next values.</param>
    /// <param name="before">The one before them; null at the start, which counts as a step both ways.</param>
    public void Add(ReadOnlySpan<double> values, double? before)
    {
        int steps = Math.Min(values.Length, Steps);
        (ulong rises, ulong falls) = (0, 0);
        for (int age = 0; age < steps && (rises == 0 || falls == 0); age++)
        {
            int at = values.Length - 1 - age;
            double previous = at > 0 ? values[at - 1] : before ?? double.NaN;
            rises |= values[at] <= previous ? 0 : 1UL << age;
            falls |= values[at] >= previous ? 0 : 1UL << age;
        }

        (_rises, _falls) = steps == Steps ? (rises, falls) : (rises | (_rises << steps), falls | (_falls << steps));

        // Steps before the latest turn can never count. Without them, the state is the same however the values were batched.
        if (_rises != 0 && _falls != 0)
        {
            ulong kept =
                ulong.MaxValue >> (Steps - 1 - Math.Max(BitOperations.TrailingZeroCount(_rises), BitOperations.TrailingZeroCount(_falls)));
            (_rises, _falls) = (_rises & kept, _falls & kept);
        }
    }

    public void Sync(StateCodec state)
    {
        state.Sync(1, ref _rises);
        state.Sync(2, ref _falls);
    }

    private static bool Only(ulong way, ulong other) => other == 0 && BitOperations.PopCount(way) >= FewestMoves;
}
