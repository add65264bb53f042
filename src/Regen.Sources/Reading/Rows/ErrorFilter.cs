using Regen.Conditions;

namespace Regen.Connectors;

/// <summary>
/// The conditions that make a row an error. Any one is enough, but those with <c>!=</c> or <c>!~</c> on one column must all hold,
/// so that <c>status!=200</c> and <c>status!=204</c> together list the successes.
/// </summary>
internal sealed class ErrorFilter
{
    // A row is an error if it meets every condition of one group.
    private readonly CellCondition[][] _groups;

    /// <inheritdoc cref="RowFilter(IReadOnlyList{string}, int[], string[])" path="/param"/>
    public ErrorFilter(IReadOnlyList<string> conditions, int[] cells, string[]? names = null) => _groups =
    [
        .. CellCondition.Bind(conditions, cells, names)
            .GroupBy(condition => (condition.Cell, IsNegative(condition) ? null : condition))
            .Select(group => group.ToArray()),
    ];

    /// <summary>
    /// A row that meets no condition is a success, unless one could not be tested, as <c>status&gt;=500</c> on no status.
    /// </summary>
    public RowOutcome OutcomeOf<TRow>(TRow row)
        where TRow : ICells, allows ref struct
    {
        var outcome = RowOutcome.Success;
        foreach (var group in _groups)
        {
            var text = row[group[0].Cell];
            var isMet = group[0].Test(text);
            for (var i = 1; i < group.Length; i++)
            {
                isMet &= group[i].Test(text);
            }

            if (isMet == true)
            {
                return RowOutcome.Error;
            }

            outcome = isMet is null ? RowOutcome.Unknown : outcome;
        }

        return outcome;
    }

    private static bool IsNegative(CellCondition condition) =>
        condition.Operator is ConditionOperator.NotEqual or ConditionOperator.DoesNotMatch;
}
