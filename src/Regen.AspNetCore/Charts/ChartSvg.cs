using System.Text.RegularExpressions;
using System.Xml.Linq;
using OxyPlot;

namespace Regen.AspNetCore.Charts;

/// <summary>Turns OxyPlot's stand-alone SVG into one that can sit in a page beside others, and take the page's colours and font.</summary>
internal static partial class ChartSvg
{
    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";

    /// <summary>Returns null if the values cannot be drawn.</summary>
    public static string? Render(PlotModel model, int width, int height, string description)
    {
        var exported = SvgExporter.ExportToString(model, width, height, isDocument: false);
        if (model.GetLastPlotException() is not null)
        {
            return null;
        }

        var root = XElement.Parse(SurplusDecimals().Replace(exported, ""));
        ReplaceClipPaths(root);
        root.Descendants().Attributes().Where(a => a.Name.LocalName.StartsWith("font-", StringComparison.Ordinal)).Remove();
        root.Attributes().Where(a => a.Name.LocalName is "width" or "height" or "version").Remove();
        root.Add(
            new XAttribute("viewBox", $"0 0 {width} {height}"), new XAttribute("role", "img"), new XAttribute("aria-label", description));
        foreach (var text in root.Descendants(Svg + "text"))
        {
            text.SetAttributeValue("fill", null);
        }

        return Enum.GetValues<Hue>().Aggregate(
            root.ToString(SaveOptions.DisableFormatting),
            (svg, hue) => svg.Replace(hue.Placeholder(), $"var(--{hue.CssName()})", StringComparison.Ordinal));
    }

    // Every export names its clip paths alike, so in one document all charts would be clipped as the first is.
    // A nested viewport clips without a name. The clip to the whole drawing is dropped: the page's font may be wider than OxyPlot's.
    private static void ReplaceClipPaths(XElement root)
    {
        foreach (var definition in root.Descendants(Svg + "defs").ToList())
        {
            var box = definition.Descendants(Svg + "rect").Single().Attributes().ToList();
            var group = definition.ElementsAfterSelf().First();
            definition.Remove();
            group.RemoveAttributes();
            if (box[0].Value != "0")
            {
                group.Name = Svg + "svg";
                group.Add(box, new XAttribute("viewBox", string.Join(' ', box.Select(a => a.Value))));
            }
        }
    }

    // Inside a tag, and so not in a label. Two decimals are a hundredth of a pixel or of full opacity.
    [GeneratedRegex("""(?<=\d\.\d\d)\d+(?=[ ,;")])""")]
    private static partial Regex SurplusDecimals();
}
