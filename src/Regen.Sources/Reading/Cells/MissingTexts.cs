using System.Text;

namespace Regen.Connectors;

/// <summary>The user's own spellings of a missing value. One that is a number also matches its other spellings, as -1 does -1,0.</summary>
internal sealed class MissingTexts
{
    private readonly byte[][] _texts;
    private readonly double[] _numbers;

    public MissingTexts(IReadOnlyList<string> texts)
    {
        (_texts, _numbers) = (new byte[texts.Count][], new double[texts.Count]);
        for (var i = 0; i < texts.Count; i++)
        {
            _texts[i] = Encoding.UTF8.GetBytes(texts[i].Trim());
            _numbers[i] = PlainNumber.TryParse(_texts[i], out var number) ? number : double.NaN;
        }
    }

    public bool IsEmpty => _texts.Length == 0;

    public bool Has(double number) => _numbers.AsSpan().Contains(number);

    public bool Has(ReadOnlySpan<byte> cell)
    {
        foreach (var text in _texts)
        {
            if (cell.SequenceEqual(text))
            {
                return true;
            }
        }

        return !IsEmpty && (PlainNumber.TryParse(cell, out var number) ? Has(number) : HasAsWritten(cell));
    }

    /// <summary>With a unit, only a negative number is surely the marker: 999 ms may be a measurement where 999 s is not.</summary>
    private bool HasAsWritten(ReadOnlySpan<byte> cell) =>
        Quantity.Parse(cell, DecimalMark.Auto) is { Kind: QuantityKind.Number } quantity && (quantity.Unit is null || quantity.Number < 0)
        && Has(quantity.Number);
}
