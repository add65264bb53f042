using OxyPlot;

namespace Regen.AspNetCore.Charts;

/// <summary>A colour by its role. The style sheet has a variable of the same name, with a light and a dark value.</summary>
internal enum Hue : byte
{
    Muted,
    Grid,
    Main,
    Doubt,
    Alarm,
    Truth,
    Rival,
}

/// <summary>OxyPlot knows only fixed colours, so a hue passes through it as a placeholder that <see cref="ChartSvg"/> replaces.</summary>
internal static class Hues
{
    public static OxyColor Color(this Hue hue, double opacity = 1) => OxyColor.FromArgb((byte)(255 * opacity), 1, 1, (byte)hue);

    public static string Placeholder(this Hue hue) => $"rgb(1,1,{(byte)hue})";

    public static string CssName(this Hue hue) => hue.ToString().ToLowerInvariant();
}
