namespace Regen.Conditions;

/// <summary>
/// Conditions that pick some series or rows, such as <c>{queue=mail,route!~^/health}</c>. All of them must hold, except that
/// those with <c>=</c> on one name are alternatives. Thread-safe.
/// </summary>
internal sealed class Selector : IEquatable<Selector>
{
    /// <summary>Stands for the whole name of a series, unless it has a label that is called so.</summary>
    private const string SeriesName = "series";

    private readonly FieldCondition[] _conditions;
    private readonly string _text;

    /// <param name="conditions">None picks everything.</param>
    /// <param name="text">As it was written, with its braces.</param>
    public Selector(IEnumerable<FieldCondition> conditions, string? text = null)
    {
        _conditions = [.. conditions];
        _text = text ?? (_conditions.Length == 0 ? "" : $"{{{string.Join(',', _conditions.AsEnumerable())}}}");
    }

    /// <summary>Picks everything.</summary>
    public static Selector All { get; } = new([]);

    public IReadOnlyList<FieldCondition> Conditions => _conditions;

    public bool IsAll => _conditions.Length == 0;

    /// <summary>Splits a rule such as <c>mean{queue=mail}&gt;500</c> around its selector. With none, all of it comes before.</summary>
    /// <exception cref="FormatException">The selector is not valid. The message points at the place.</exception>
    public static (string Before, Selector Selector, string After) Split(string rule)
    {
        int open = rule.IndexOf('{', StringComparison.Ordinal);
        if (open < 0)
        {
            return (rule, All, "");
        }

        (List<FieldCondition> conditions, int end) = SelectorParser.Read(new TextPlace(rule, open));
        return (rule[..open], new Selector(conditions, rule[open..end]), rule[end..]);
    }

    /// <summary>Whether a series is picked. A label that it lacks counts as empty.</summary>
    public bool Matches(string series, IReadOnlyDictionary<string, string> labels) =>
        Matches((series, labels), static (of, condition) =>
            condition.Matches(of.labels.GetValueOrDefault(condition.Name) ?? (condition.Name == SeriesName ? of.series : "")));

    /// <summary>Whether a row of any kind is picked.</summary>
    /// <param name="row">Passed to <paramref name="meets"/>.</param>
    /// <param name="meets">Says whether the row meets one condition.</param>
    public bool Matches<TRow>(TRow row, Func<TRow, FieldCondition, bool> meets)
        where TRow : allows ref struct
    {
        foreach (FieldCondition condition in _conditions)
        {
            bool isMet = meets(row, condition);
            for (int i = 0; !isMet && i < _conditions.Length; i++)
            {
                isMet = AreAlternatives(condition, _conditions[i]) && meets(row, _conditions[i]);
            }

            if (!isMet)
            {
                return false;
            }
        }

        return true;
    }

    public bool Equals(Selector? other) => _text == other?._text;

    public override bool Equals(object? obj) => Equals(obj as Selector);

    public override int GetHashCode() => _text.GetHashCode(StringComparison.Ordinal);

    /// <summary>With its braces; empty for <see cref="All"/>.</summary>
    public override string ToString() => _text;

    private static bool AreAlternatives(FieldCondition first, FieldCondition second) =>
        first != second && first.Operator == ConditionOperator.Equal && second.Operator == ConditionOperator.Equal
        && first.Name == second.Name;
}
