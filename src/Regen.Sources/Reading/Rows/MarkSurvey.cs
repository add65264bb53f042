namespace Regen.Connectors;

/// <summary>Settles whether a column's 1,234 or 1.234 is about one or about a thousand, from the numbers around it.</summary>
internal sealed class MarkSurvey(int column, DecimalMark seen)
{
    private const int Rows = 200;
    private const int MostColumns = 100;

    private int _rows;

    // Cells of the column itself, if the mark seen was a comma: like 1,234; like 1,5; like 1.5; like 1,234.5; like 987; like 1234.
    private int _doubtful;
    private int _decimals;
    private int _groupings;
    private int _sureGroupings;
    private int _hundreds;
    private int _ungrouped;

    // Cells of other columns: like 1,5; like 1.5.
    private int _decimalsBeside;
    private int _groupingsBeside;

    /// <summary>
    /// The decimal mark, given a row whose cell has one mark with three digits after it, and whether whole numbers came before.
    /// </summary>
    public static DecimalMark Decide(
        Row row, int column, DecimalMark seen, DecimalMark usual, bool followsWholes, LookAhead ahead, Notices notices)
    {
        // After whole numbers, 1.234 may be the first to pass a thousand.
        var survey = new MarkSurvey(column, seen) { _hundreds = followsWholes && seen == DecimalMark.Point ? 1 : 0 };
        var isVital = seen == DecimalMark.Comma;
        ahead.Visit(row, isVital, next =>
        {
            survey.Add(next);
            return (isVital && !survey.HasClue) || (survey._rows < Rows && !(isVital && ahead.IsLive));
        });

        var (cell, line) = (Excerpt.Of(row[column]), Excerpt.Count(row.Line));
        var (name, other) = seen == DecimalMark.Comma ? ("comma", "point") : ("point", "comma");
        var groups = survey.Groups(usual) ?? throw InputException.OfRow(
            row.Line,
            $"{cell} is ambiguous: its {name} may be a decimal mark or may group thousands",
            $"Give ReadOptions.DecimalMark = {name} for the first, or ReadOptions.DecimalMark = {other} for the second.",
            isDoubt: true);
        if (groups && survey._sureGroupings == 0)
        {
            notices.Once("mark", $"Line {line}: the {name} in {cell} is taken to group thousands, going by the other numbers. "
                + $"If it is a decimal mark, give ReadOptions.DecimalMark = {name}.");
        }
        else if (!groups && seen == DecimalMark.Point && usual == DecimalMark.Comma
            && survey._decimals + survey._decimalsBeside + survey._ungrouped == 0)
        {
            notices.Once(
                "mark", $"Line {line}: the point in {cell} is taken as a decimal mark. If it groups thousands, "
                    + "give ReadOptions.DecimalMark = comma.");
        }

        return !groups ? seen : seen == DecimalMark.Comma ? DecimalMark.Point : DecimalMark.Comma;
    }

    private bool HasClue => _decimals + _groupings > 0 || (_rows >= Rows && _decimalsBeside + _groupingsBeside > 0);

    /// <summary>Whether the mark groups thousands; null if there is no telling.</summary>
    private bool? Groups(DecimalMark usual)
    {
        if (_decimals + _groupings > 0)
        {
            // One stray 12,5 must not multiply a column of 45.868 by a thousand.
            return _decimals > _groupings ? false
                : _decimals == 0 && (_sureGroupings > 0 || _doubtful <= 10 * _groupings) ? true
                : _decimals == 0 && seen == (usual == DecimalMark.Auto ? DecimalMark.Point : usual) ? false
                : null;
        }

        if (seen == DecimalMark.Point && usual == DecimalMark.Point)
        {
            return false;
        }

        // Beside a comma-separated value, "1,2" may well be a list.
        if (_decimalsBeside > 0 && _groupingsBeside == 0 && usual != DecimalMark.Point)
        {
            return false;
        }

        // Another column may come from another source, so it alone cannot turn 45.868 into 45,868.
        if (_groupingsBeside > 0 && _decimalsBeside == 0 && _ungrouped == 0)
        {
            return seen == DecimalMark.Comma || _hundreds > 0 ? true : null;
        }

        // Whole numbers such as 987 among them, and none such as 1234, are how thousands look.
        var looksGrouped = _ungrouped == 0 && _hundreds >= 3 && _hundreds * 20 >= _doubtful;
        return seen == DecimalMark.Comma ? (looksGrouped && usual != DecimalMark.Comma ? true : null)
            : (usual == DecimalMark.Comma ? _hundreds > 0 && _ungrouped == 0 : looksGrouped) ? null
            : false;
    }

    private void Add(Row row)
    {
        _rows++;
        for (var i = 0; i < Math.Min(row.Count, Math.Max(column + 1, MostColumns)); i++)
        {
            var quantity = row.IsLiteral(i) ? default : Quantity.Parse(OutOf.First(row[i]), DecimalMark.Auto);
            if (quantity.Kind is QuantityKind.Number or QuantityKind.Ambiguous)
            {
                Count(quantity.Marks, Math.Abs(quantity.Number), isOurs: i == column);
            }
        }
    }

    private void Count(Marks marks, double size, bool isOurs)
    {
        var (isWhole, isDecimal) = (marks.Mark == DecimalMark.Auto, marks.Mark == seen && !marks.IsAmbiguous);
        var isOther = !isWhole && marks.Mark != seen && !marks.IsAmbiguous;
        if (isOurs)
        {
            _doubtful += marks.IsAmbiguous ? 1 : 0;
            _decimals += isDecimal ? 1 : 0;
            _groupings += isOther ? 1 : 0;
            _sureGroupings += isOther && marks.IsGrouped ? 1 : 0;
            _hundreds += isWhole && size is >= 100 and < 1000 ? 1 : 0;
            _ungrouped += isWhole && size >= 1000 ? 1 : 0;
        }
        else if (size < 1e9 && !(marks.IsGrouped && double.IsInteger(size)))
        {
            // An epoch time and an address such as 10.168.100.200 say nothing about the locale.
            _decimalsBeside += isDecimal ? 1 : 0;
            _groupingsBeside += isOther ? 1 : 0;
        }
    }
}
