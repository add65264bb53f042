using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using System.Text.Unicode;
using Regen.Connectors.Prometheus;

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

    private SeriesName _name = new("", []);
    private JsonElement[] _points = [];
    private byte[] _series = [];
    private int[] _columns = [];

    public override int DefaultKey => SeriesColumn;

    public override IReadOnlyDictionary<string, string> Labels => LabelSet.Of(_name.Labels);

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
            var labels = format._name.Labels.Keys.Concat(format._name.Metric is "" ? [] : [SeriesName.MetricLabel]);
            names.AddRange(labels.Order(StringComparer.Ordinal).Except(names).Take(512 - names.Count).ToList());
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
            var limits = new JsonDocumentOptions { MaxDepth = options.MaxJsonDepth, AllowTrailingCommas = true };
            (_name, _points) = RangeReply.Split(JsonElement.Parse(json, limits));
            _series = Encoding.UTF8.GetBytes(_name.Text);
        }
        catch (Exception e) when (e is JsonException or FormatException)
        {
            throw new InputException(
                $"Line {Excerpt.Count(text.Lines + 1)}: this is not a Prometheus series, "
                + "with its labels and a list of times and values.", e);
        }

        problem = null;
        return _points.Length;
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
        : Encoding.UTF8.GetBytes(_name.Label(name));
}
