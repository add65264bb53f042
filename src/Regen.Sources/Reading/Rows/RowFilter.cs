using Regen.Conditions;

namespace Regen.Connectors;

/// <summary>
/// The conditions that a row must meet to be read. All must hold, but those with <c>=</c> on one column are alternatives.
/// </summary>
internal sealed class RowFilter
{
    // A row must meet one condition of each group.
    private readonly CellCondition[][] _groups;

    /// <param name="conditions">As the user wrote them.</param>
    /// <param name="cells">The cell that each is about.</param>
    /// <param name="names">The input's columns, if they are known.</param>
    public RowFilter(IReadOnlyList<string> conditions, int[] cells, string[]? names = null) => _groups = conditions.Count == 0 ? [] :
    [
        .. CellCondition.Bind(conditions, cells, names)
            .GroupBy(condition => (condition.Cell, condition.Operator == ConditionOperator.Equal ? null : condition))
            .Select(group => group.ToArray()),
    ];

    public bool IsEmpty => _groups.Length == 0;

    public static string ColumnOf(string condition) => CellCondition.Parse(condition).Name;

    /// <summary>A damaged row is kept, to be reported, unless it plainly belongs elsewhere.</summary>
    public bool Keeps(Row row)
    {
        foreach (var group in _groups)
        {
            var text = row[group[0].Cell];
            if (!MeetsOne(group, text) && (row.Problem is null || !text.IsEmpty))
            {
                return false;
            }
        }

        return true;
    }

    public bool Keeps(MappedRow row)
    {
        foreach (var group in _groups)
        {
            if (!MeetsOne(group, row[group[0].Cell]))
            {
                return false;
            }
        }

        return true;
    }

    public bool Keeps(byte[][] row) => Array.TrueForAll(_groups, group => MeetsOne(group, Sample.Cell(row, group[0].Cell)));

    private static bool MeetsOne(CellCondition[] group, ReadOnlySpan<byte> text)
    {
        foreach (var condition in group)
        {
            if (condition.Test(text) == true)
            {
                return true;
            }
        }

        return false;
    }
}
