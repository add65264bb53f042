using Regen.Input;
using Regen.State;

namespace Regen.Cuts;

/// <summary>Nummelin splitting with the user's own regeneration probability.</summary>
internal sealed class SplittingMarker(ChainHistory history, ulong coins) : Marker
{
    public override bool DecidesLate => true;

    public override int Mark(in Batch batch, long index, Span<ushort> ends)
    {
        int count = 0;
        for (int i = 0; i < batch.Length; i++)
        {
            if (history.Step(batch.Items[i]) is { } chance && Seeds.Uniform(coins, index + i) < Checked(chance))
            {
                ends[count++] = (ushort)i;
            }
        }

        return count;
    }

    public override void Interrupt() => history.Held = [];

    public override void Sync(StateCodec state)
    {
        List<object?> items = history.Held;
        state.SyncItems(1, items);
        history.Held = items;
    }

    // A ratio of densities that should be 1 may round a little above it.
    private static double Checked(double chance) =>
        chance is >= 0 and <= 1 + 1e-9
            ? chance
            : throw new InvalidOperationException(
                $"A regeneration probability must be from 0 to 1, but the splitting gave {Numbers.Exact(chance)}.");
}
