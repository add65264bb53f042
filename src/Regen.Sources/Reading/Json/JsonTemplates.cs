using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Regen.Connectors;

/// <summary>Maps JSON lines by the shapes of up to 16 that were parsed lately.</summary>
internal sealed class JsonTemplates(JsonFields fields, int maxDepth)
{
    private const int Most = 16;

    /// <summary>Making a template costs as much as parsing a few lines, so lines of ever new shapes get one only this seldom.</summary>
    private const int LinesPerTemplate = 64;

    private const int LongestLine = 1 << 14;

    private readonly List<JsonTemplate> _templates = [];
    private int _unmatched;

    /// <summary>Notes a line that the fields have just read, and that no template had matched.</summary>
    public void Learn(ReadOnlySpan<byte> line)
    {
        if (++_unmatched % LinesPerTemplate == 0 && line.Length <= LongestLine && JsonTemplate.Of(line, fields, maxDepth) is { } template)
        {
            _templates.Insert(0, template);
            _templates.RemoveRange(Math.Min(Most, _templates.Count), Math.Max(0, _templates.Count - Most));
        }
    }

    /// <summary>Maps up to so many lines, and returns how many.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Map(ReadOnlySpan<byte> text, CellMap map, int most, int maxLineBytes)
    {
        var templates = CollectionsMarshal.AsSpan(_templates);
        var (count, at) = (0, 0);
        for (; count < most; count++)
        {
            var cells = map.Cells.AsSpan(count * map.Width, map.Width);
            var (end, tried) = (-1, 0);
            while (end < 0 && tried < templates.Length)
            {
                end = templates[tried++].Match(text, at, cells);
            }

            if (end < 0 || end - at > maxLineBytes || text[end..] is not ([(byte)'\n', ..] or [(byte)'\r', (byte)'\n', ..]))
            {
                break;
            }

            // Common shapes work their way to the front.
            if (tried > 1)
            {
                (templates[tried - 2], templates[tried - 1]) = (templates[tried - 1], templates[tried - 2]);
            }

            map.Ends[count] = at = end + (text[end] == '\r' ? 2 : 1);
        }

        return count;
    }
}
