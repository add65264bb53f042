namespace Regen;

/// <summary>The number of observations that a resampled path may not pass.</summary>
public sealed record TargetLength
{
    private readonly string _name;
    private readonly long? _length;

    private TargetLength(string name, long? length = null) => (_name, _length) = (name, length);

    /// <summary>As many as the closed blocks hold.</summary>
    public static TargetLength Blocks { get; } = new("blocks");

    /// <summary>The papers' n: all observations, first and open blocks included.</summary>
    public static TargetLength All { get; } = new("all");

    /// <summary>
    /// A fixed number, for subsampling. It is taken as at least the length of 20 stored blocks, and at most <see cref="All"/>.
    /// </summary>
    public static TargetLength Of(long observations)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(observations, 1);
        return new(Numbers.Exact(observations), observations);
    }

    /// <summary>Reads <c>blocks</c>, <c>all</c> or a count.</summary>
    /// <exception cref="FormatException">The text is none of these.</exception>
    public static TargetLength Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        return text.Trim().ToLowerInvariant() switch
        {
            "blocks" => Blocks,
            "all" => All,
            _ when Numbers.TryParseCount(text, out long count) => Of(count),
            _ => throw new FormatException($"'{text}' is not a target length. Give blocks, all, or a positive count of observations."),
        };
    }

    /// <summary>The text that <see cref="Parse"/> reads.</summary>
    public override string ToString() => _name;

    internal long Resolve(long inBlocks, long observations) =>
        this == Blocks ? inBlocks : Math.Min(_length ?? long.MaxValue, Math.Max(observations, inBlocks));
}
