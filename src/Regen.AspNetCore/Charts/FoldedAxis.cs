using OxyPlot.Axes;

namespace Regen.AspNetCore.Charts;

/// <summary>
/// An upward axis whose middle is kept for the estimates. Raw values can reach a hundred times as far as an interval does,
/// so where they go well past the middle they are compressed into a fold above or below it, labelled with the furthest of them.
/// </summary>
internal sealed class FoldedAxis : LinearAxis
{
    // As shares of the middle's height: how far it stretches to avoid a fold, a fold's height, and the room beyond the furthest value.
    private const double MostStretch = 0.75, FoldHeight = 0.35, Margin = 0.05;

    private readonly double _low, _high, _lowest, _highest, _fold;

    /// <param name="middle">The values that are drawn to scale.</param>
    /// <param name="outer">The values that must be on the chart, to scale or not.</param>
    public FoldedAxis(IEnumerable<double> middle, IEnumerable<double> outer)
    {
        var (low, high) = Charts.Scale.RangeAround(middle);
        var drawable = Charts.Scale.Drawable(outer).Append(low).Append(high).ToList();
        var (lowest, highest, height) = (drawable.Min(), drawable.Max(), high - low);
        _low = lowest < low && low - lowest <= height * MostStretch ? lowest - (height * Margin) : low;
        _high = highest > high && highest - high <= height * MostStretch ? highest + (height * Margin) : high;
        (_lowest, _highest, _fold) = (lowest, highest, (_high - _low) * FoldHeight);
        var room = _fold + (height * Margin);
        (Minimum, Maximum) = (lowest < _low ? _low - room : _low, highest > _high ? _high + room : _high);
        LabelFormatter = Label;
    }

    /// <summary>The values at which the scale changes.</summary>
    public IEnumerable<double> Creases => Folds.Select(fold => fold.Crease);

    private IEnumerable<(double Crease, double Furthest)> Folds =>
        new[] { (IsThere: _lowest < _low, Fold: (_low, _lowest)), (IsThere: _highest > _high, Fold: (_high, _highest)) }
            .Where(end => end.IsThere).Select(end => end.Fold);

    /// <summary>Where a value lies, in the units of the middle.</summary>
    public double Place(double value) =>
        value > _high && _highest > _high ? _high + ((value - _high) / (_highest - _high) * _fold)
        : value < _low && _lowest < _low ? _low - ((_low - value) / (_low - _lowest) * _fold)
        : value;

    public override void GetTickValues(
        out IList<double> majorLabelValues, out IList<double> majorTickValues, out IList<double> minorTickValues)
    {
        base.GetTickValues(out var labels, out _, out minorTickValues);
        majorTickValues = [.. labels.Where(tick => tick >= _low && tick <= _high)];
        majorLabelValues = [.. majorTickValues, .. Folds.Select(fold => Place(fold.Furthest))];
    }

    private string Label(double place)
    {
        if (place >= _low && place <= _high)
        {
            return Charts.Scale.Label(place, ActualMajorStep, Math.Max(Math.Abs(_low), Math.Abs(_high)));
        }

        var (crease, furthest) = place > _high ? (_high, _highest) : (_low, _lowest);
        var twoDigits = Math.Pow(10, Math.Floor(Math.Log10(Math.Abs(furthest - crease))) - 1);
        return Charts.Scale.Label(furthest, twoDigits, Math.Abs(furthest));
    }
}
