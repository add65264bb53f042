using Regen.AspNetCore.Charts;
using Regen.AspNetCore.Markup;

namespace Regen.Cli.Web.Report;

/// <summary>The figures that show how a cut was learned for a series with no atom.</summary>
internal static class PseudoAtomFigures
{
    public static Figure Density(PseudoAtomDiagnostics fit)
    {
        var size = fit.Density.Count;
        var cells = new double[size, size];
        for (var from = 0; from < size; from++)
        {
            // The square root keeps the flanks visible beside the ridge.
            for (var to = 0; to < size; to++)
            {
                cells[from, to] = Math.Sqrt(fit.Density[from][to]);
            }
        }

        // The cells are as a rule evenly spaced in normal scores, so the axes count cells and are labelled with their edges.
        var step = Math.Max(1, size / 6);
        var resolution = Math.Abs(fit.Edges[size * 3 / 4] - fit.Edges[size / 4]) * 2;
        string Edge(int cell) => double.IsFinite(fit.Edges[cell]) ? Numbers.Round(fit.Edges[cell], resolution) : "";
        var chart = new Chart(
            "The transition density, with the chosen set marked",
            Scale.Classes(0, size, step, Edge, "value"),
            Scale.Classes(0, size, step, Edge, "next value"));
        chart.Shade(cells, "likelier steps");
        var (left, right) = (Position(fit.Edges, fit.Lower), Position(fit.Edges, fit.Upper));
        chart.Upright(left, Hue.Truth);
        chart.Upright(right, Hue.Truth);
        chart.Strip([(left, right)], Hue.Truth, "the chosen set");
        var width = fit.Upper - fit.Lower;
        return new Figure(
            "The transition density and the chosen set",
            chart,
            $"The cuts were learned from how each value leads to the next. Within the set ({Numbers.Round(fit.Lower, width)} to "
            + $"{Numbers.Round(fit.Upper, width)}) "
            + "the next value depends little on the exact one, so a share of the steps from there count as cuts.");
    }

    public static Figure Radius(PseudoAtomDiagnostics fit)
    {
        var points = fit.BlocksByRadius.Select(p => (X: p.Radius, Y: p.Blocks)).OrderBy(p => p.X).ToList();
        var most = points.Select(p => p.Y).Append(fit.ExpectedBlocks).Append(1).Max();
        var across = Scale.Around([0, fit.Radius, .. points.Select(p => p.X)], "radius of the set", margin: 0.02);
        var chart = new Chart("Expected blocks for each radius of the set", across, Scale.Between(0, 1.1 * most, "expected blocks"));
        chart.Line(points, Hue.Main, "expected blocks");
        chart.Dots([(fit.Radius, fit.ExpectedBlocks)], Hue.Truth, "the chosen set", 4);
        return new Figure(
            "Expected blocks against radius",
            chart,
            "A narrow set is seldom visited, and a wide one seldom forgets. The chosen set was expected to give "
            + $"{ResultHtml.Counted((long)Math.Round(fit.ExpectedBlocks), "block")} in the values that it was learned from.");
    }

    private static double Position(IReadOnlyList<double> edges, double value)
    {
        var cell = Math.Clamp(edges.Count(edge => edge <= value) - 1, 0, edges.Count - 2);
        var within = (value - edges[cell]) / (edges[cell + 1] - edges[cell]);
        return cell + (double.IsNaN(within) ? 0 : Math.Clamp(within, 0, 1));
    }
}
