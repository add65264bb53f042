namespace Regen.Connectors;

/// <summary>Settles whether a column's 1,234 or 1.234 is about one or about a thousand, from the numbers around it.</summary>
internal sealed class MarkSurvey(int column, DecimalMark seen)
{
    private const int Rows = 200;

    private int _rows;
    private int _doubtful;
    private int _decimals;
    private int _groupings;
    private int _sureGroupings;
    private int _hundreds;
    private int _ungrouped;
    private int _decimalsBeside;
    private int _groupingsBeside;

    /// <summary>The decimal mark, given a row whose cell has one mark with three digits after it.</summary>
    public static DecimalMark Decide(Row row, int column, DecimalMark seen, DecimalMark usual, LookAhead ahead, Notices notices)
    {
        var survey = new MarkSurvey(column, seen);
        var isVital = seen == DecimalMark.Comma;
        ahead.Visit(row, isVital, next =>
        {
            survey.Add(next);
            return (isVital && !survey.HasClue) || (survey._rows < Rows && !(isVital && ahead.IsLive));
        });

        var (cell, line) = (Excerpt.Of(row[column]), Excerpt.Count(row.Line));
        var (name, other) = seen == DecimalMark.Comma ? ("comma", "point") : ("point", "comma");
        var groups = survey.Groups(usual) ?? throw new InputException(
            $"Line {line}: {cell} is ambiguous: its {name} may be a decimal mark or may group thousands. "
            + $"Give --decimal-mark {name} for the first, or --decimal-mark {other} for the second.");
        if (groups && survey._sureGroupings == 0)
        {
            notices.Once("mark", $"Line {line}: the {name} in {cell} is taken to group thousands, going by the other numbers. If it is a decimal mark, give --decimal-mark {name}.");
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
                : seen == usual && _decimals == 0 ? false
                : null;
        }

        if (seen == DecimalMark.Point && usual == DecimalMark.Point)
        {
            return false;
        }

        // Beside a comma-separated value, "1,2" may well be a list.
        if ((_decimalsBeside > 0) != (_groupingsBeside > 0) && (usual != DecimalMark.Point || _groupingsBeside > 0))
        {
            return _groupingsBeside > 0 && _ungrouped == 0;
        }

        // Whole numbers such as 987 among them, and none such as 1234, are how thousands look.
        var looksGrouped = _ungrouped == 0 && _hundreds >= 3 && _hundreds * 20 >= _doubtful;
        return seen == DecimalMark.Comma ? (looksGrouped && usual != DecimalMark.Comma ? true : null)
            : usual == DecimalMark.Comma && _hundreds > 0 && _ungrouped == 0 ? null
            : false;
    }

    private void Add(Row row)
    {
        _rows++;
        for (var i = 0; i < Math.Min(row.Count, Math.Max(column + 1, 100)); i++)
        {
            var quantity = row.IsLiteral(i) ? default : Quantity.Parse(row[i], DecimalMark.Auto);
            if (quantity.Kind is not (QuantityKind.Number or QuantityKind.Ambiguous))
            {
                continue;
            }

            var marks = quantity.Marks;
            if (i != column)
            {
                // An address such as 192.168.100.200 and a time such as 1700000000.25 say nothing about the locale.
                var tells = marks.Mark != DecimalMark.Auto && !marks.IsAmbiguous && !(marks.IsGrouped && double.IsInteger(quantity.Number))
                    && Math.Abs(quantity.Number) < 1e9;
                _ = !tells ? 0 : marks.Mark == seen ? _decimalsBeside++ : _groupingsBeside++;
            }
            else if (marks.Mark == DecimalMark.Auto)
            {
                _ = Math.Abs(quantity.Number) switch { >= 1000 => _ungrouped++, >= 100 => _hundreds++, _ => 0 };
            }
            else
            {
                _ = marks.IsAmbiguous ? _doubtful++ : marks.Mark == seen ? _decimals++ : _groupings++;
                _sureGroupings += marks.Mark != seen && marks.IsGrouped ? 1 : 0;
            }
        }
    }
}
