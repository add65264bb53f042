using System.Globalization;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;
using Regen.AspNetCore.Markup;

namespace Regen.AspNetCore.Charts;

/// <summary>
/// One drawing and its legend, for the live page and the report alike. Later marks cover earlier ones.
/// The legend is HTML, so it wraps on a phone, and no text of a user's enters the SVG.
/// </summary>
internal sealed class Chart
{
    private readonly string _description;
    private readonly Axis _x, _y;
    private readonly List<(string Shape, Hue Hue, string Label)> _legend = [];
    private readonly List<(double X, string Lines)> _hints = [];
    private readonly PlotModel _model = new()
    {
        Padding = new OxyThickness(2, 6, 6, 2),
        PlotAreaBorderThickness = new OxyThickness(0, 0, 0, 1),
        PlotAreaBorderColor = Hue.Grid.Color(),
    };

    /// <param name="description">What a screen reader says in place of the drawing.</param>
    /// <param name="x">The axis across.</param>
    /// <param name="y">The axis upward.</param>
    public Chart(string description, Axis x, Axis y)
    {
        (_description, _x, _y) = (description, x, y);
        _model.Axes.Add(x.Styled(AxisPosition.Bottom));
        _model.Axes.Add(y.Styled(AxisPosition.Left));
    }

    /// <summary>The unit of the upward axis, if it is known.</summary>
    public string? Unit { get; init; }

    /// <summary>A line, broken wherever a value is NaN.</summary>
    public void Line(IEnumerable<(double X, double Y)> points, Hue hue, string? label, double thickness = 1.75) =>
        Add(new LineSeries { Color = hue.Color(), StrokeThickness = thickness, ItemsSource = Points(points) }, "line", hue, label);

    public void Dots(IEnumerable<(double X, double Y)> points, Hue hue, string? label, double size = 3) =>
        Add(new LineSeries
        {
            LineStyle = LineStyle.None,
            MarkerType = MarkerType.Circle,
            MarkerSize = size,
            MarkerFill = hue.Color(),
            ItemsSource = Points(points),
        }, "dot", hue, label);

    /// <summary>A dashed line across the chart.</summary>
    /// <remarks>One that is off the chart is only named, in the legend.</remarks>
    public void Level(double y, Hue hue, string label)
    {
        var where = Place(y) > _y.Maximum ? " (above the chart)" : Place(y) < _y.Minimum ? " (below the chart)" : "";
        Dashed(where.Length == 0 ? Across(y) : [], hue, label + where);
    }

    /// <summary>A dashed line up the chart.</summary>
    public void Upright(double x, Hue hue, string? label = null) => Dashed([new(x, _y.Minimum), new(x, _y.Maximum)], hue, label);

    /// <summary>Lines of text that the live page shows while the pointer is nearest to <paramref name="x"/>.</summary>
    public void Hint(double x, IEnumerable<string> lines) => _hints.Add((x, string.Join('\t', lines.Select(SafeText.Of))));

    /// <summary>The area between two lines. A single point becomes an upright bar.</summary>
    /// <remarks>Edges keep it in sight where it has no height.</remarks>
    public void Band(
        IReadOnlyList<(double X, double Low, double High)> points, Hue hue, string label, double opacity = 0.22, bool hasEdges = false)
    {
        var color = hue.Color(opacity);
        List<DataPoint> low = Points(points.Select(p => (p.X, p.Low))), high = Points(points.Select(p => (p.X, p.High)));
        if (points.Count == 1)
        {
            Add(new LineSeries { Color = color, StrokeThickness = 8, Points = { low[0], high[0] } }, "area", hue, label);
            return;
        }

        var edge = hasEdges ? hue.Color(2 * opacity) : OxyColors.Transparent;
        var area = new AreaSeries { Fill = color, Color = edge, Color2 = edge, StrokeThickness = 1 };
        area.Points.AddRange(high);
        area.Points2.AddRange(low);
        Add(area, "area", hue, label);
    }

    public void Bars(IEnumerable<(double Left, double Right, double Bottom, double Top)> bars, Hue hue, string label, double opacity = 0.55)
    {
        var series = new RectangleBarSeries { FillColor = hue.Color(opacity), StrokeThickness = 0, StrokeColor = OxyColors.Undefined };
        foreach (var bar in bars)
        {
            series.Items.Add(new RectangleBarItem(bar.Left, bar.Bottom, bar.Right, bar.Top));
        }

        Add(series, "bar", hue, label);
    }

    /// <summary>Marks stretches of the axis across, in a strip along the foot of the chart.</summary>
    public void Strip(IEnumerable<(double Left, double Right)> stretches, Hue hue, string label)
    {
        var top = _y.Minimum + ((_y.Maximum - _y.Minimum) * 0.03);
        Bars(stretches.Select(s => (s.Left, s.Right, _y.Minimum, top)), hue, label, opacity: 0.85);
    }

    /// <summary>Shades stretches of the axis across, from top to bottom. Even the briefest is wide enough to be seen.</summary>
    public void Stretches(IEnumerable<(double Left, double Right)> stretches, Hue hue, string label)
    {
        var (first, last) = (_x.Minimum, _x.Maximum);
        var margin = (last - first) / 400;
        var bars = stretches.Where(each => each.Right >= first && each.Left <= last)
            .Select(each => (Math.Max(first, each.Left - margin), Math.Min(last, each.Right + margin), _y.Minimum, _y.Maximum)).ToList();
        if (bars.Count > 0)
        {
            Bars(bars, hue, label, opacity: 0.14);
        }
    }

    /// <summary>Shades the unit square at (i, j) by <paramref name="cells"/>[i, j].</summary>
    public void Shade(double[,] cells, string label)
    {
        // This becomes a bitmap, which cannot follow the theme. One blue at growing opacity suits both.
        var palette = OxyPalette.Interpolate(64, OxyColor.FromArgb(0, 56, 122, 240), OxyColor.FromArgb(255, 56, 122, 240));
        _model.Axes.Add(new LinearColorAxis { Position = AxisPosition.None, Palette = palette });
        _y.MajorGridlineStyle = LineStyle.None;
        var (right, top) = (cells.GetLength(0) - 0.5, cells.GetLength(1) - 0.5);
        var map = new HeatMapSeries { Data = cells, X0 = 0.5, X1 = right, Y0 = 0.5, Y1 = top, Interpolate = false };
        Add(map, "bar", Hue.Main, label);
    }

    public void WriteTo(Html html, int width, int height)
    {
        DrawCreases();
        if (ChartSvg.Render(_model, width, height, _description) is not { } svg)
        {
            html.Add($"""<p class="blank">These values cannot be drawn.</p>""");
            return;
        }

        // A hint begins with its place, as a share of the width.
        var hints = _hints.Select(hint =>
            string.Create(CultureInfo.InvariantCulture, $"{_x.Transform(hint.X) / width:0.###}\t{hint.Lines}"));
        html.Add($"""<div class="chart" data-hints="{string.Join('\n', hints)}">""");
        if (ResultHtml.UnitName(Unit) is { } unit)
        {
            html.Add($"""<small class="unit">{unit}</small>""");
        }

        html.AddUnescaped(svg).Add($"""</div><ul class="legend">""");
        foreach (var (shape, hue, label) in _legend)
        {
            html.Add($"""<li><i class="{shape} {hue.CssName()}"></i>{label}</li>""");
        }

        html.Add($"</ul>");
    }

    private void Dashed(List<DataPoint> points, Hue hue, string? label) =>
        Add(new LineSeries { Color = hue.Color(), StrokeThickness = 1.5, Dashes = [4, 3], ItemsSource = points }, "dashed", hue, label);

    // Last, so that they cover the marks and end the legend; and once, though a chart may be written at two sizes.
    private void DrawCreases()
    {
        if (_y is FoldedAxis folded && !_legend.Exists(entry => entry.Shape == "dotted"))
        {
            foreach (var crease in folded.Creases)
            {
                var line = new LineSeries { Color = Hue.Muted.Color(), StrokeThickness = 1, Dashes = [1, 3], ItemsSource = Across(crease) };
                Add(line, "dotted", Hue.Muted, "scale compressed beyond");
            }
        }
    }

    private List<DataPoint> Across(double y) => Points([(_x.Minimum, y), (_x.Maximum, y)]);

    private double Place(double y) => _y is FoldedAxis folded ? folded.Place(y) : y;

    // A bound may be infinite, or so far off the chart that a browser would not draw the shape at all.
    private List<DataPoint> Points(IEnumerable<(double X, double Y)> points)
    {
        var reach = 100 * (_y.Maximum - _y.Minimum);
        return [.. points.Select(p => new DataPoint(p.X, Math.Clamp(Place(p.Y), _y.Minimum - reach, _y.Maximum + reach)))];
    }

    private void Add(OxyPlot.Series.Series series, string shape, Hue hue, string? label)
    {
        _model.Series.Add(series);
        if (label is not null && !_legend.Contains((shape, hue, label)))
        {
            _legend.Add((shape, hue, label));
        }
    }
}
