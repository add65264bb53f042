using Regen.Input;

namespace Regen.Cuts;

/// <summary>Ends a block after each item that the user calls an atom.</summary>
internal sealed class PredicateMarker(Func<object?, bool> isAtom) : Marker
{
    public override int Mark(in Batch batch, long index, Span<ushort> ends)
    {
        int count = 0;
        for (int i = 0; i < batch.Length; i++)
        {
            if (isAtom(batch.Items[i]))
            {
                ends[count++] = (ushort)(i + 1);
            }
        }

        return count;
    }
}
