using System.Globalization;
using Regen.Cli.Terminal;

namespace Regen.Cli.Demo;

/// <summary>A number line of character cells, from half the true mean to one and a half times it.</summary>
internal sealed class DemoAxis(double truth, int cells)
{
    public static string Label(double value) => value.ToString("0.##", CultureInfo.InvariantCulture);

    public string Labels()
    {
        var text = new string(' ', cells).ToCharArray();
        for (var quarter = 2; quarter <= 6; quarter++)
        {
            var label = Label(truth * quarter / 4);
            label.CopyTo(text.AsSpan(Math.Clamp(Cell(truth * quarter / 4) - (label.Length / 2), 0, cells - label.Length)));
        }

        return new string(text);
    }

    /// <summary>Adds both intervals and the truth to a line. An arrow marks a bound that is off the scale.</summary>
    public Line Draw(Line line, DemoLook look)
    {
        var (lower, upper) = look.Estimate is { Lower: { } low, Upper: { } high } ? (Cell(low), Cell(high)) : (cells, -1);
        for (var cell = 0; cell < cells; cell++)
        {
            var inOurs = lower <= cell && cell <= upper;
            var inTextbook = Cell(look.TextbookLower) <= cell && cell <= Cell(look.TextbookUpper);
            _ = cell == Cell(truth) ? line.Add(look.OursHolds ? "┼" : "│", Ink.Bold)
                : inTextbook ? line.Add("■", Ink.Yellow)
                : !inOurs ? line.Add(" ")
                : cell == lower ? line.Add("├", Ink.Cyan)
                : cell == upper ? line.Add("┤", Ink.Cyan)
                : line.Add(cell == 0 ? "<" : cell == cells - 1 ? ">" : "─", Ink.Cyan);
        }

        return line;
    }

    private int Cell(double value) => (int)Math.Round(((value / truth) - 0.5) * (cells - 1), MidpointRounding.AwayFromZero);
}
