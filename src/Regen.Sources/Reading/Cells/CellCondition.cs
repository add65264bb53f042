using System.Runtime.CompilerServices;
using System.Text;
using Regen.Conditions;

namespace Regen.Connectors;

/// <summary>A condition on one cell of a row, such as <c>status&gt;=500</c>.</summary>
internal sealed class CellCondition
{
    private readonly FieldCondition _condition;
    private readonly string _text;
    private readonly byte[] _utf8;

    public CellCondition(FieldCondition condition, int cell)
    {
        (_condition, Cell) = (condition, cell);
        _text = CellText.Decode(CellText.Trim(Encoding.UTF8.GetBytes(condition.Text)));
        _utf8 = Encoding.UTF8.GetBytes(_text);
    }

    public int Cell { get; }

    public ConditionOperator Operator => _condition.Operator;

    /// <summary>Reads a condition. A column's own name may hold a sign, so <c>a&gt;b=1</c> can be about the column <c>a&gt;b</c>.</summary>
    /// <param name="text">What the user wrote.</param>
    /// <param name="names">The input's columns, if they are known.</param>
    /// <exception cref="FormatException">The text is not a condition.</exception>
    public static FieldCondition Parse(string text, string[]? names = null)
    {
        try
        {
            return FieldCondition.Parse(text, name => names is not null && ColumnNames.IndexOf(names, name) >= 0);
        }
        catch (FormatException)
            when (text.IndexOf('=', StringComparison.Ordinal) is > 0 and var at && text[at - 1] is not ('<' or '>' or '!'))
        {
            return FieldCondition.Parse(text, _ => true);
        }
    }

    /// <summary>Gives each condition its cell.</summary>
    public static CellCondition[] Bind(IReadOnlyList<string> conditions, int[] cells, string[]? names) =>
        [.. conditions.Select((text, i) => new CellCondition(Parse(text, names), cells[i]))];

    /// <summary>What is wrong with a condition, if anything is.</summary>
    public static string? Problem(string? text)
    {
        try
        {
            _ = Parse(text ?? "");
            return null;
        }
        catch (FormatException e)
        {
            return $"must be a condition such as queue=mail or status>=500. {e.Message.TrimEnd('.')}";
        }
    }

    /// <summary>Whether a cell meets the condition; null if that compares numbers, and the cell holds none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool? Test(ReadOnlySpan<byte> text) => Operator switch
    {
        ConditionOperator.Equal => IsSame(text),
        ConditionOperator.NotEqual => !IsSame(text),
        ConditionOperator.Matches or ConditionOperator.DoesNotMatch =>
            Ascii.IsValid(text) ? _condition.Matches(text) : _condition.Matches(CellText.Decode(text)),
        _ => PlainNumber.TryParse(text, out var number) ? _condition.Matches(number) : TestWritten(text),
    };

    private bool IsSame(ReadOnlySpan<byte> text) => text.SequenceEqual(_utf8) || (!Ascii.IsValid(text) && CellText.Decode(text) == _text);

    /// <summary>For a number with separators. One with a unit cannot be compared with a plain number.</summary>
    private bool? TestWritten(ReadOnlySpan<byte> text) =>
        Quantity.Parse(text, DecimalMark.Auto) is { Kind: QuantityKind.Number, Unit: null or { Base: "%" } } quantity
            ? _condition.Matches(quantity.Number)
            : null;
}
