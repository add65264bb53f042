using System.Globalization;
using System.Numerics;

namespace Regen.Connectors;

/// <summary>Notices a last value that is the sum of the others: a totals row whose label is unknown or absent.</summary>
internal sealed class LastValueDoubt
{
    private const int FewestValues = 10;

    /// <summary>A spreadsheet sums its values before it rounds them.</summary>
    private const double Tolerance = 1e-3;

    private double _sum;
    private double _last;
    private long _count;

    /// <summary>Adds values, among which NaN is a skipped one.</summary>
    public void Add(ReadOnlySpan<double> values)
    {
        var (sums, at) = (Vector<double>.Zero, 0);
        for (; at + Vector<double>.Count <= values.Length; at += Vector<double>.Count)
        {
            var lanes = new Vector<double>(values[at..]);
            sums += Vector.AndNot(lanes, Vector.IsNaN(lanes));
        }

        _sum += Vector.Sum(sums);
        for (; at < values.Length; at++)
        {
            _sum += double.IsNaN(values[at]) ? 0 : values[at];
        }

        while (at > 0 && double.IsNaN(values[at - 1]))
        {
            at--;
        }

        _last = at > 0 ? values[at - 1] : _last;
        _count += values.Length;
    }

    /// <summary>Warns, at the end of the input, if that is how it ended.</summary>
    public void Check(Notices notices)
    {
        if (_count > FewestValues && Math.Abs(_sum - _last - _last) < Tolerance * Math.Abs(_last))
        {
            notices.Once(
                "sum",
                $"The last value, {_last.ToString(CultureInfo.InvariantCulture)}, is the sum of those before it, and was read like them. "
                + $"If it is a total, take it out.");
        }
    }
}
