using OxyPlot;

namespace Regen.Cli.Web.Charts;

/// <summary>A colour by its role. The style sheet has a variable of the same name, with a light and a dark value.</summary>
internal enum Ink : byte
{
    Muted,
    Grid,
    Main,
    Doubt,
    Alarm,
    Truth,
    Rival,
}

/// <summary>OxyPlot knows only fixed colours, so an ink passes through it as a placeholder that <see cref="ChartSvg"/> replaces.</summary>
internal static class Inks
{
    public static OxyColor Color(this Ink ink, double opacity = 1) => OxyColor.FromArgb((byte)(255 * opacity), 1, 1, (byte)ink);

    public static string Placeholder(this Ink ink) => $"rgb(1,1,{(byte)ink})";

    public static string CssName(this Ink ink) => ink.ToString().ToLowerInvariant();
}
