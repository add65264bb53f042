using System.Globalization;
using Regen.Input;

namespace Regen.Connectors;

/// <summary>
/// Notices a number that stands for "no value": the only negative one, such as -1 or -999, or the largest of an integer type.
/// </summary>
internal sealed class MarkerDoubt
{
    /// <summary>So few values above 1 may be those of a series that is as often -1, such as signs.</summary>
    private const int FewestOthers = 10;

    /// <summary>An unusual marker shows itself by coming so many times.</summary>
    private const int FewestRepeats = 3;

    private double _marker;
    private long _markers;
    private long _others;
    private bool _isRuledOut;

    public void Add(ReadOnlySpan<double> values)
    {
        var (others, lowest, highest) = (0, 0.0, 0.0);
        if (_others >= FewestOthers && Scan.AllFinite(values))
        {
            Scan.Widen(ref lowest, ref highest, values);
            values = lowest >= 0 && highest < int.MaxValue ? [] : values;
        }

        for (var i = 0; i < values.Length && !_isRuledOut; i++)
        {
            var value = values[i];
            if (value < 0 || value >= int.MaxValue)
            {
                _isRuledOut = _markers++ > 0 && value != _marker;
                _marker = value;
            }
            else if (others < FewestOthers && value > 0 && value != 1)
            {
                others++;
            }
        }

        _others += others;
    }

    public void Check(Notices notices)
    {
        var isMarker = !_isRuledOut && (IsUsual(_marker) || (_marker < 0 && _markers >= FewestRepeats));
        if (isMarker && _others >= FewestOthers && !notices.HasTold("marker"))
        {
            var text = _marker.ToString(double.IsInteger(_marker) ? "F0" : "R", CultureInfo.InvariantCulture);
            notices.Once("marker", $"{text} is the only {(_marker < 0 ? "negative" : "huge")} value, and is read like any other. "
                + $"If it marks a missing one, give ReadOptions.Missing = {text}.");
        }
    }

    private static bool IsUsual(double value) =>
        value is -1 or -9 or -99 or -999 or -9999 or -99_999 or -999_999 or short.MinValue or int.MinValue or int.MaxValue or uint.MaxValue
            or long.MaxValue or ulong.MaxValue;
}
