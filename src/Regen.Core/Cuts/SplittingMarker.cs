using Regen.Input;
using Regen.State;

namespace Regen.Cuts;

/// <summary>Nummelin splitting with the user's own regeneration probability, on the last <paramref name="order"/> items.</summary>
internal sealed class SplittingMarker<T>(int order, Func<IReadOnlyList<T>, T, double> probability, ulong coins) : Marker
{
    private readonly List<T> _history = [];

    public override bool DecidesLate => true;

    public override int Mark(in Batch batch, long index, Span<ushort> ends)
    {
        int count = 0;
        for (int i = 0; i < batch.Length; i++)
        {
            T next = Observation.As<T>(batch.Items[i]);
            if (_history.Count == order)
            {
                if (Seeds.Uniform(coins, index + i) < Checked(probability(_history, next)))
                {
                    ends[count++] = (ushort)i;
                }

                _history.RemoveAt(0);
            }

            _history.Add(next);
        }

        return count;
    }

    public override void Interrupt() => _history.Clear();

    public override void Sync(StateCodec state)
    {
        List<object?> items = [.. _history];
        state.SyncItems(items);
        _history.Clear();
        _history.AddRange(items.Select(Observation.As<T>));
    }

    // A ratio of densities that should be 1 may round a little above it.
    private static double Checked(double chance) =>
        chance is >= 0 and <= 1 + 1e-9
            ? chance
            : throw new InvalidOperationException($"A regeneration probability must be from 0 to 1, but the splitting gave {Numbers.Exact(chance)}.");
}
