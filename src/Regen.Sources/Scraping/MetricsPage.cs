using System.Text;

namespace Regen.Connectors.Prometheus;

/// <summary>One line of a page.</summary>
/// <param name="Name">Its metric and labels. A label with no text is left out, as Prometheus does.</param>
/// <param name="Value">Its value.</param>
/// <param name="Time">When the exporter says that it was measured, in Unix seconds. Few do.</param>
internal readonly record struct PageSample(SeriesName Name, double Value, double? Time);

/// <summary>What an exporter's page says of some metrics. The lines of all others are passed over unparsed.</summary>
internal sealed class MetricsPage
{
    public const int MostSamples = 100_000;
    public const int LongestLine = 16 << 10;

    private const int MostNames = 10_000;

    private readonly HashSet<string> _wanted;

    private MetricsPage(HashSet<string> wanted) => _wanted = wanted;

    public List<PageSample> Samples { get; } = [];

    /// <summary>The declared type of each wanted metric that has one, such as <c>counter</c>.</summary>
    public Dictionary<string, string> Types { get; } = [];

    /// <summary>The first 10,000 names of metrics, wanted or not.</summary>
    public HashSet<string> Names { get; } = [];

    /// <summary>How many lines of wanted metrics were left out, as unreadable, too long or past <see cref="MostSamples"/>.</summary>
    public int LinesLeftOut { get; private set; }

    /// <summary>The number of the first of them, and why it was left out.</summary>
    public string? FirstProblem { get; private set; }

    /// <summary>Whether the text ends as a page of OpenMetrics must.</summary>
    public static bool HasEndMark(ReadOnlySpan<byte> text) => text.TrimEnd("\r\n"u8).EndsWith("# EOF"u8);

    /// <summary>Reads any bytes, and never throws.</summary>
    /// <param name="text">The page.</param>
    /// <param name="wanted">The exact names of the samples to keep.</param>
    public static MetricsPage Parse(ReadOnlySpan<byte> text, HashSet<string> wanted)
    {
        var page = new MetricsPage(wanted);
        var letters = new char[LongestLine + 1];

        // OpenMetrics gives times in seconds, and the older format in milliseconds.
        var timesInASecond = HasEndMark(text) ? 1 : 1000;
        text = text.StartsWith(Encoding.UTF8.Preamble) ? text[Encoding.UTF8.Preamble.Length..] : text;
        var number = 0;
        foreach (var range in text.Split((byte)'\n'))
        {
            var bytes = text[range].Trim(" \t\r"u8);
            var line = letters.AsSpan(0, Encoding.UTF8.GetChars(bytes[..Math.Min(bytes.Length, LongestLine)], letters));
            number++;
            if (line is ['#', .. var comment])
            {
                page.ReadComment(comment);
            }
            else if (page.NoteName(new SampleLine(line).ReadMetric()))
            {
                var problem = bytes.Length > LongestLine ? $"is over {Excerpt.Count(LongestLine)} bytes" : page.Add(line, timesInASecond);
                page.LinesLeftOut += problem is null ? 0 : 1;
                page.FirstProblem ??= problem is null ? null : $"line {Excerpt.Count(number)} {problem}";
            }
        }

        return page;
    }

    private void ReadComment(ReadOnlySpan<char> comment)
    {
        var line = new SampleLine(comment);
        if (line.ReadWord() is "TYPE" && line.ReadMetric() is var name && NoteName(name))
        {
            Types[name.ToString()] = line.ReadWord().ToString();
        }
    }

    /// <summary>Remembers a name, and says whether it is wanted.</summary>
    private bool NoteName(ReadOnlySpan<char> name)
    {
        if (Names.Count < MostNames && name.Length is > 0 and <= 200)
        {
            Names.GetAlternateLookup<ReadOnlySpan<char>>().Add(name);
        }

        return _wanted.GetAlternateLookup<ReadOnlySpan<char>>().Contains(name);
    }

    /// <summary>Adds a line's sample, or says why not.</summary>
    private string? Add(ReadOnlySpan<char> line, int timesInASecond)
    {
        if (Samples.Count == MostSamples)
        {
            return $"is past the limit of {Excerpt.Count(MostSamples)} samples";
        }

        if (SampleLine.Parse(line) is not var (name, value, time))
        {
            return "is not a sample";
        }

        Samples.Add(new(name.WithoutEmptyLabels(), value, time / timesInASecond));
        return null;
    }
}
