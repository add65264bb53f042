namespace Regen;

/// <summary>Where a series regenerates, and so where it is cut into independent blocks.</summary>
public sealed class Cut : IEquatable<Cut>
{
    private readonly string _name;

    private Cut(string name) => _name = name;

    /// <summary>
    /// Learns the cut from the first 2,048 values: the commonest one is the atom if it makes up at least 5% and 10 of
    /// them; otherwise <see cref="Pseudo"/>. The cut is learned anew after a lasting stall.
    /// </summary>
    public static Cut Auto { get; } = new("auto") { Learning = new(), TriesAtom = true };

    /// <summary>Learns a pseudo-atom, for a series that never returns to one value.</summary>
    public static Cut Pseudo { get; } = new("pseudo") { Learning = new() };

    /// <summary>The cut of an estimator that is fed blocks, which have been cut already.</summary>
    internal static Cut Marked { get; } = new("blocks") { Range = (double.NaN, double.NaN) };

    /// <summary>Set for a cut that is learned from the data.</summary>
    internal PseudoAtomOptions? Learning { get; private init; }

    internal bool TriesAtom { get; private init; }

    /// <summary>Set for an atom that is a range of states, ends included.</summary>
    internal (double Lowest, double Highest)? Range { get; private init; }

    /// <summary>Set for an atom that is a test of items.</summary>
    internal Func<object?, bool>? IsAtom { get; private init; }

    /// <summary>Set for a splitting by the user's probability. Each series needs a history of its own.</summary>
    internal Func<ChainHistory>? NewHistory { get; private init; }

    /// <summary>The user's function, for a cut that reads <see cref="Observation.Item"/>.</summary>
    internal Delegate? Callback { get; private init; }

    /// <summary>Cuts after each observation whose state is exactly <paramref name="value"/>, such as a wait of 0.</summary>
    public static Cut At(double value) =>
        double.IsFinite(value)
            ? Between(value, value)
            : throw new ArgumentOutOfRangeException(nameof(value), value, "An atom must be finite.");

    /// <summary>Cuts after each observation whose state is in the range, ends included. One end may be infinite.</summary>
    public static Cut Between(double lowest, double highest) =>
        lowest <= highest && (double.IsFinite(lowest) || double.IsFinite(highest))
            ? new(AtomName(lowest, highest)) { Range = (lowest, highest) }
            : throw new ArgumentOutOfRangeException(nameof(lowest), lowest, "A range must run from low to high, and have a finite end.");

    /// <summary>Learns a pseudo-atom in another way than <see cref="Pseudo"/>, such as the papers' own.</summary>
    public static Cut PseudoAtom(PseudoAtomOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        return options == Pseudo.Learning ? Pseudo : new(string.Create(
            System.Globalization.CultureInfo.InvariantCulture,
            $"pseudo (constant floor {options.IsConstantFloor}, centre {options.Centre}, radius {options.Radius}, "
            + $"learn from {(options.WholePath ? "all" : options.LearnFrom)}, skip {options.Skip}, splittings {options.Splittings})"))
        { Learning = options };
    }

    /// <summary>Cuts after each observation whose <see cref="Observation.Item"/> passes <paramref name="isAtom"/>.</summary>
    public static Cut When<T>(Func<T, bool> isAtom)
    {
        ArgumentNullException.ThrowIfNull(isAtom);
        return new("predicate") { Callback = isAtom, IsAtom = item => isAtom(Items.As<T>(item)) };
    }

    /// <summary>Exact Nummelin splitting, for a chain whose transition law is known.</summary>
    /// <param name="probability">
    /// The probability, from 0 to 1, that the step from x to y is a regeneration; x then ends a block. The states are
    /// the observations' <see cref="Observation.Item"/>s, and must not be changed once added.
    /// </param>
    public static Cut Splitting<T>(Func<T, T, double> probability)
    {
        ArgumentNullException.ThrowIfNull(probability);
        return new("splitting")
        {
            Callback = probability,
            NewHistory = () => ChainHistory.Of<T>(1, (past, next) => probability(past[0], next)),
        };
    }

    /// <summary>Exact splitting for a chain whose next state depends on its last <paramref name="order"/> states.</summary>
    /// <param name="order">The length of the history, from 1 to 10,000.</param>
    /// <param name="probability">The regeneration probability of the step from a history (oldest first) to the next state.</param>
    public static Cut Splitting<T>(int order, Func<IReadOnlyList<T>, T, double> probability)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(order, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(order, 10_000);
        ArgumentNullException.ThrowIfNull(probability);
        return new($"splitting of order {order}") { Callback = probability, NewHistory = () => ChainHistory.Of(order, probability) };
    }

    /// <summary>Reads <c>auto</c>, <c>pseudo</c>, a value (<c>0</c>) or a range (<c>..0.5</c>, <c>2..3</c>, <c>9..</c>).</summary>
    /// <exception cref="FormatException">The text is none of these.</exception>
    public static Cut Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        return text.Trim().ToLowerInvariant().Split("..") switch
        {
            ["auto"] => Auto,
            ["pseudo"] => Pseudo,
            [var only] when Numbers.TryParse(only, out double value) => At(value),
            ["", var high] when Numbers.TryParse(high, out double highest) => Between(double.NegativeInfinity, highest),
            [var low, ""] when Numbers.TryParse(low, out double lowest) => Between(lowest, double.PositiveInfinity),
            [var low, var high] when Numbers.TryParse(low, out double lowest) && Numbers.TryParse(high, out double highest)
                && lowest <= highest => Between(lowest, highest),
            _ => throw new FormatException(
                $"'{text}' is not an atom. Give auto, pseudo, a value such as 0, or a range from low to high such as ..0.5 or 2..3."),
        };
    }

    /// <summary>Two cuts are equal when they have the same parameters and functions.</summary>
    public bool Equals(Cut? other) => other is not null && _name == other._name && Equals(Callback, other.Callback);

    /// <inheritdoc cref="Equals(Cut)"/>
    public static bool operator ==(Cut? left, Cut? right) => left is null ? right is null : left.Equals(right);

    /// <summary>Whether two cuts differ.</summary>
    public static bool operator !=(Cut? left, Cut? right) => !(left == right);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as Cut);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(_name);

    /// <summary>A short description, such as <c>atom 0</c>.</summary>
    public override string ToString() => _name;

    internal static string AtomName(double lowest, double highest)
    {
        return "atom " + (lowest == highest ? End(lowest) : $"{End(lowest)}..{End(highest)}");

        static string End(double end) => double.IsFinite(end) ? Numbers.Exact(end) : "";
    }
}
