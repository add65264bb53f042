using System.Reactive.Linq;

namespace Regen.Streaming;

/// <summary>
/// Guards the stages that read a block stream. A long block's values come partly with the <see cref="BlockKind.Open"/>
/// items before it, so a filter on closed blocks would shorten just the blocks that matter most, without a sign.
/// </summary>
internal static class WholeBlocks
{
    /// <summary>The same stream, which fails at a closed block that lacks some of its values.</summary>
    public static IObservable<RegenerationBlock> Checked(IObservable<RegenerationBlock> blocks) => Observable.Defer(() =>
    {
        // Unknown until a stretch has ended: a subscriber may join in the middle of one, which estimates leave out.
        long? received = null;
        return blocks.Do(block =>
        {
            if (block.Kind == BlockKind.Closed && received + block.End is { } length && length != block.Length)
            {
                throw new InvalidOperationException(
                    "Items are missing from the block stream, so a block has lost some of its values. "
                    + "This stage needs the open items too: filter after it, not before.");
            }

            received = block.Kind == BlockKind.Open ? received + block.Count : block.Count - block.End;
        });
    });
}
