using System.Numerics;

namespace Regen.Cli.Web.Report;

/// <summary>The lengths of closed blocks, in classes that double: 1, 2 to 3, 4 to 7 and so on.</summary>
internal sealed class BlockLengths
{
    private readonly (long Blocks, long Observations)[] _classes = new (long, long)[63];

    public long Blocks { get; private set; }

    public long Observations { get; private set; }

    public long Longest { get; private set; }

    /// <summary>Up to the class of the longest block. Class i starts at length 2^i.</summary>
    public IReadOnlyList<(long Blocks, long Observations)> Classes => _classes[..(Blocks == 0 ? 0 : ClassOf(Longest) + 1)];

    public void Add(long length)
    {
        ref var tally = ref _classes[ClassOf(length)];
        tally = (tally.Blocks + 1, tally.Observations + length);
        (Blocks, Observations, Longest) = (Blocks + 1, Observations + length, Math.Max(Longest, length));
    }

    private static int ClassOf(long length) => BitOperations.Log2((ulong)length);
}
