using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using System.Text.Unicode;

namespace Regen.Connectors;

/// <summary>
/// A reply to a Prometheus query, as one row for each point. The columns are the time, the value, the series in Prometheus's
/// own notation, and then each label. A series is one record.
/// </summary>
internal sealed class PrometheusFormat(string[] names, ReadOptions options)
    : ManyRowFormat(names, new(JsonShape.Array, ["data", "result"], RecordInLines * options.MaxLineBytes, options.MaxJsonDepth))
{
    public const byte Kind = 3;

    private const int SeriesColumn = 2;

    private readonly List<JsonElement> _points = [];
    private readonly SortedDictionary<string, byte[]> _labels = new(StringComparer.Ordinal);
    private byte[] _series = [];
    private int[] _columns = [];

    public override int DefaultKey => SeriesColumn;

    public override IReadOnlyDictionary<string, string> Labels => LabelSet.Of(
        _labels.Where(label => label.Key != "__name__").Select(label => KeyValuePair.Create(label.Key, CellText.Decode(label.Value))));

    /// <summary>Takes the first points of many series, so as to see their labels.</summary>
    public static (Sample? Sample, Step Step) TakeSample(TextBuffer text, ReadOptions options, int size)
    {
        var start = text.Cursor;
        List<string> names = ["timestamp", "value", "series"];
        var rows = new List<byte[][]>();
        var format = new PrometheusFormat([], options);
        var step = Step.Found;
        for (var count = 0; count < size && (step = format.Load(text, new Row())) == Step.Found; count++)
        {
            names.AddRange(format._labels.Keys.Except(names).Take(512 - names.Count).ToList());
            foreach (var point in format._points.Take(3))
            {
                rows.Add([.. names.Select((name, column) => format.Cell(point, column, name).ToArray())]);
            }

            format.PassRecord(text);
        }

        var sample = rows.Count > 0 ? new Sample(new PrometheusFormat([.. names], options), start, rows) : null;
        return sample is not null || step == Step.NotYet ? (sample, step)
            : throw new InputException("There is no usable value: the Prometheus reply holds no points.");
    }

    public override int[] Bind(int[] columns)
    {
        _columns = [.. columns.Where(column => column >= 0).Distinct()];
        return [.. columns.Select(column => Array.IndexOf(_columns, column))];
    }

    public override void Write(BinaryWriter writer) => WriteStart(writer, Kind);

    protected override int Parse(TextBuffer text, ReadOnlySpan<byte> json, out string? problem)
    {
        try
        {
            json = Utf8.IsValid(json) ? json : Encoding.UTF8.GetBytes(CellText.Decode(json));
            Parse(JsonElement.Parse(json, new JsonDocumentOptions { MaxDepth = options.MaxJsonDepth, AllowTrailingCommas = true }));
        }
        catch (Exception e) when (e is JsonException or InvalidOperationException or KeyNotFoundException)
        {
            throw new InputException(
                $"Line {Excerpt.Count(text.Lines + 1)}: this is not a Prometheus series, "
                + "with its labels and a list of times and values.", e);
        }

        problem = null;
        return _points.Count;
    }

    protected override void Fill(int index, Row row)
    {
        foreach (var column in _columns)
        {
            row.Add(Cell(_points[index], column, Names[column]));
        }
    }

    private ReadOnlySpan<byte> Cell(JsonElement point, int column, string name) =>
        column < SeriesColumn ? new JsonValue(JsonMarshal.GetRawUtf8Value(point[column]).ToArray()).Text
        : column == SeriesColumn ? _series
        : _labels.GetValueOrDefault(name);

    private void Parse(JsonElement series)
    {
        _labels.Clear();
        _points.Clear();
        foreach (var label in series.GetProperty("metric").EnumerateObject())
        {
            _labels[label.Name] = Encoding.UTF8.GetBytes(label.Value.ToString());
        }

        var name = Encoding.UTF8.GetString(_labels.GetValueOrDefault("__name__", []));
        var labels = string.Join(',', _labels.Where(label => label.Key != "__name__").Select(label => $"{label.Key}=\"{Encoding.UTF8.GetString(label.Value)}\""));
        _series = Encoding.UTF8.GetBytes(labels.Length > 0 ? $"{name}{{{labels}}}" : name.Length > 0 ? name : "value");
        _points.AddRange(series.TryGetProperty("values", out var values) ? values.EnumerateArray() : [series.GetProperty("value")]);
        if (_points.Exists(point => point.GetArrayLength() != 2))
        {
            throw new JsonException();
        }
    }
}
