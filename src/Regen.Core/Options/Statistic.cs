namespace Regen;

/// <summary>What to estimate about a series' long-run behaviour. A series keeps state only for the statistics asked of it.</summary>
public sealed class Statistic : IEquatable<Statistic>
{
    private Statistic(StatisticKind kind, string name, double parameter = 0) => (Kind, Name, Parameter) = (kind, name, parameter);

    /// <summary>The mean.</summary>
    public static Statistic Mean { get; } = new(StatisticKind.Mean, "mean");

    /// <summary>The variance of the values, with divisor n − 1.</summary>
    public static Statistic Variance { get; } = new(StatisticKind.Variance, "variance");

    /// <summary>Gini's mean difference: the mean of |x − y| over all pairs. Computed from a histogram.</summary>
    public static Statistic Gini { get; } = new(StatisticKind.Gini, "gini");

    /// <summary>
    /// Wilcoxon's statistic: the share of pairs with x + y &gt; 0, less the share of the others. Computed from a histogram.
    /// </summary>
    public static Statistic Wilcoxon { get; } = new(StatisticKind.Wilcoxon, "wilcoxon");

    /// <summary>
    /// The mean sum of a cycle, for null-recurrent chains, which have no long-run mean (Fernández, 2024). Its value
    /// depends on the cut, so the cut must be given, not learned.
    /// </summary>
    public static Statistic PerCycle { get; } = new(StatisticKind.PerCycle, "per-cycle");

    /// <summary>
    /// The sum of the values over the sum of their <see cref="Observation.Denominator"/>s. It must be a series' only statistic.
    /// </summary>
    public static Statistic Ratio { get; } = new(StatisticKind.Ratio, "ratio");

    /// <summary>
    /// The share of observations that have <see cref="Observation.IsError"/> set. One counts even if its value is missing.
    /// </summary>
    public static Statistic Errors { get; } = new(StatisticKind.Errors, "errors");

    /// <summary>
    /// Observations a second, or with <see cref="Weight.Given"/> their weights a second. They must have a
    /// <see cref="Observation.Time"/>, and one counts even if its value is missing. In a comparison, higher is better.
    /// </summary>
    public static Statistic Rate { get; } = new(StatisticKind.Rate, "rate");

    /// <summary>The change of the value in a second. The observations must have a <see cref="Observation.Time"/>.</summary>
    public static Statistic Growth { get; } = new(StatisticKind.Growth, "growth");

    /// <summary>How many values there are, or with <see cref="Weight.Given"/> the sum of their weights. It has no interval.</summary>
    public static Statistic Count { get; } = new(StatisticKind.Count, "count");

    /// <summary>The lowest value. It has no interval.</summary>
    public static Statistic Min { get; } = new(StatisticKind.Min, "min");

    /// <summary>The highest value. It has no interval.</summary>
    public static Statistic Max { get; } = new(StatisticKind.Max, "max");

    /// <summary>The name in results and alert rules, such as <c>p99</c>.</summary>
    public string Name { get; }

    internal StatisticKind Kind { get; }

    /// <summary>The threshold, radius, or percentile as a share.</summary>
    internal double Parameter { get; }

    /// <summary>The user's kernel or distance, on items.</summary>
    internal Func<object?, object?, double>? OnPair { get; private init; }

    /// <summary>Turns blocks of items into the user's type, and gives the statistic and standardisation of any choice of them.</summary>
    internal Func<IEnumerable<object?[]>, Func<List<int>, (double Value, double? Error)>>? OnBlocks { get; private init; }

    internal bool NeedsItems => OnPair is not null || OnBlocks is not null;

    /// <summary>Whether it describes a series that is derived from the observations, with blocks and epochs of its own.</summary>
    internal bool IsSignal => Kind == StatisticKind.Errors || NeedsTime;

    /// <summary>Whether it is about the rows, whatever their values.</summary>
    internal bool CountsRows => Kind is StatisticKind.Errors or StatisticKind.Rate;

    /// <summary>Whether its values for single rows can be put together into its value for all of them.</summary>
    internal bool HasMeaningForOneRow => IsExact || Kind is StatisticKind.Mean or StatisticKind.Above or StatisticKind.Errors;

    internal bool NeedsTime => Kind is StatisticKind.Rate or StatisticKind.Growth or StatisticKind.TimeTo;

    /// <summary>Whether it is a fact about the values that were seen, and so has no interval.</summary>
    internal bool IsExact => Kind is StatisticKind.Count or StatisticKind.Min or StatisticKind.Max;

    internal bool RetainsValues => Kind is StatisticKind.Correlation or StatisticKind.Takens || NeedsItems;

    /// <summary>A percentile, above 0 and below 100, within 0.5% of its exact value. Whole numbers in give whole numbers out.</summary>
    public static Statistic Percentile(double percent) =>
        percent is > 0 and < 100
            ? new(StatisticKind.Percentile, "p" + Numbers.Exact(percent), percent / 100)
            : throw new ArgumentOutOfRangeException(nameof(percent), percent, "A percentile must be above 0 and below 100.");

    /// <summary>The share of values strictly above <paramref name="threshold"/>.</summary>
    public static Statistic Above(double threshold) =>
        double.IsFinite(threshold)
            ? new(StatisticKind.Above, "above:" + Numbers.Exact(threshold), threshold)
            : throw new ArgumentOutOfRangeException(nameof(threshold), threshold, "A threshold must be finite.");

    /// <summary>
    /// The seconds until the value reaches <paramref name="limit"/> at its <see cref="Growth"/>, from the side that the series began on.
    /// It is 0 once the limit has been reached. The estimate or a bound is null where the value may never get there.
    /// </summary>
    public static Statistic TimeTo(double limit) =>
        double.IsFinite(limit)
            ? new(StatisticKind.TimeTo, "time-to:" + Numbers.Exact(limit), limit)
            : throw new ArgumentOutOfRangeException(nameof(limit), limit, "A limit must be finite.");

    /// <summary>The correlation integral: the share of pairs at most <paramref name="radius"/> apart. Retains the values.</summary>
    public static Statistic Correlation(double radius) => Near(StatisticKind.Correlation, radius, null);

    /// <summary>The correlation integral of the observations' <see cref="Observation.Item"/>s, such as vectors.</summary>
    public static Statistic Correlation<T>(double radius, Func<T, T, double> distance) =>
        Near(StatisticKind.Correlation, radius, OnItems(distance));

    /// <summary>
    /// Takens' correlation dimension, from the pairs at a distance above 0 and below <paramref name="radius"/>. Retains the values.
    /// </summary>
    public static Statistic Takens(double radius) => Near(StatisticKind.Takens, radius, null);

    /// <summary>Takens' dimension of the observations' <see cref="Observation.Item"/>s, such as vectors.</summary>
    public static Statistic Takens<T>(double radius, Func<T, T, double> distance) => Near(StatisticKind.Takens, radius, OnItems(distance));

    /// <summary>
    /// The U-statistic of a symmetric <paramref name="kernel"/>: its mean over all pairs of <see cref="Observation.Item"/>s.
    /// Retains the items, and each estimate calls the kernel on every pair.
    /// </summary>
    public static Statistic PairKernel<T>(string name, Func<T, T, double> kernel)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        return new(StatisticKind.PairKernel, name) { OnPair = OnItems(kernel) };
    }

    /// <summary>
    /// Any statistic of a list of blocks of <see cref="Observation.Item"/>s: the general bootstrap of Bertail and
    /// Clémençon, "Regenerative block-bootstrap for Markov chains", section 3.1. Retains the items. With no residuals to
    /// look at, there is no test for drift, and <see cref="IntervalMethod.Calibrated"/> is <see cref="IntervalMethod.Rbb"/>.
    /// </summary>
    /// <param name="name">The name in results.</param>
    /// <param name="statistic">Called on the closed blocks, and once on each resample of them.</param>
    /// <param name="standardError">Its standardisation. Without one the bootstrap is not studentised.</param>
    public static Statistic OfBlocks<T>(
        string name,
        Func<IReadOnlyList<IReadOnlyList<T>>, double> statistic,
        Func<IReadOnlyList<IReadOnlyList<T>>, double>? standardError = null)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        ArgumentNullException.ThrowIfNull(statistic);
        return new(StatisticKind.OfBlocks, name)
        {
            OnBlocks = untyped =>
            {
                IReadOnlyList<T>[] blocks = [.. untyped.Select(block => Array.ConvertAll(block, Items.As<T>).AsReadOnly())];
                return choice =>
                {
                    List<IReadOnlyList<T>> chosen = choice.ConvertAll(index => blocks[index]);
                    return (statistic(chosen), standardError?.Invoke(chosen));
                };
            },
        };
    }

    /// <summary>
    /// Reads <c>mean</c>, <c>median</c>, <c>variance</c>, a percentile such as <c>p99.9</c>, <c>above:X</c>, <c>errors</c>, <c>rate</c>,
    /// <c>growth</c>, <c>time-to:X</c>, <c>count</c>, <c>min</c>, <c>max</c>, <c>gini</c>, <c>wilcoxon</c>,
    /// <c>correlation:R</c>, <c>takens:R</c> or <c>per-cycle</c>. The result is named as it was spelled.
    /// </summary>
    /// <exception cref="FormatException">The text is none of these.</exception>
    public static Statistic Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        string name = text.Trim().ToLowerInvariant();
        Statistic read = name.Split(':') switch
        {
            ["mean"] => Mean,
            ["median"] => Percentile(50),
            ["variance"] => Variance,
            ["gini"] => Gini,
            ["wilcoxon"] => Wilcoxon,
            ["per-cycle"] => PerCycle,
            ["errors"] => Errors,
            ["rate"] => Rate,
            ["growth"] => Growth,
            ["count"] => Count,
            ["min"] => Min,
            ["max"] => Max,
            ["time-to", var rest] when Numbers.TryParse(rest, out double limit) => TimeTo(limit),
            [['p', .. var rest]] when Numbers.TryParse(rest, out double percent) && percent is > 0 and < 100 => Percentile(percent),
            ["above", var rest] when Numbers.TryParse(rest, out double threshold) => Above(threshold),
            ["correlation", var rest] when Numbers.TryParse(rest, out double radius) && radius > 0 => Correlation(radius),
            ["takens", var rest] when Numbers.TryParse(rest, out double radius) && radius > 0 => Takens(radius),
            _ => throw new FormatException(
                $"'{text}' is not a statistic. Give mean, median, variance, a percentile between p0 and p100 such as p50 or p99.9, "
                + "above:X, errors, rate, growth, time-to:X (X is a plain number in the values' unit), count, min, max, "
                + "gini, wilcoxon, per-cycle, or correlation:R or takens:R with R above 0."),
        };
        return read.Name == name ? read : new(read.Kind, name, read.Parameter);
    }

    /// <summary>Built-in statistics are equal when they estimate the same thing; one with a function of yours equals only itself.</summary>
    public bool Equals(Statistic? other) =>
        ReferenceEquals(this, other)
            || (other is { NeedsItems: false } && !NeedsItems && Kind == other.Kind && Parameter == other.Parameter);

    /// <inheritdoc cref="Equals(Statistic)"/>
    public static bool operator ==(Statistic? left, Statistic? right) => left is null ? right is null : left.Equals(right);

    /// <summary>Whether two statistics differ.</summary>
    public static bool operator !=(Statistic? left, Statistic? right) => !(left == right);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as Statistic);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Kind, Parameter);

    /// <summary>The <see cref="Name"/>.</summary>
    public override string ToString() => Name;

    /// <summary>The statistic of a name; null for a name that may be of the user's own.</summary>
    internal static Statistic? Known(string name)
    {
        try
        {
            return Parse(name);
        }
        catch (FormatException)
        {
            return null;
        }
    }

    private static Statistic Near(StatisticKind kind, double radius, Func<object?, object?, double>? distance) =>
        radius is > 0 and < double.PositiveInfinity
            ? new(kind, $"{Names.Of(kind)}:{Numbers.Exact(radius)}", radius) { OnPair = distance }
            : throw new ArgumentOutOfRangeException(nameof(radius), radius, "A radius must be positive and finite.");

    private static Func<object?, object?, double> OnItems<T>(Func<T, T, double> function)
    {
        ArgumentNullException.ThrowIfNull(function);
        return (x, y) => function(Items.As<T>(x), Items.As<T>(y));
    }
}
