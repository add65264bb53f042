using System.Globalization;
using System.Text;
using System.Text.Json;

namespace Regen.Connectors.Tests.Reading;

/// <summary>A seeded table of times, keys and values, written in a seeded choice of every supported form.</summary>
internal sealed class RandomTable
{
    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true };

    private readonly Random _random;

    public RandomTable(int seed, int mostRows)
    {
        _random = new Random(seed);
        var form = Pick("delimited", "delimited", "delimited", "aligned", "lines", "array", "prometheus");
        string[] keys = form == "aligned" ? ["sda", "dm-0", "zürich"] : ["orders", "new, \"big\"; ones", "zürich", "two\nlines"];
        var start = new DateTimeOffset(2025, 3, 14, 23, 50, 0, TimeSpan.Zero);

        // The first value has two decimals, so that the decimal mark is never in doubt.
        Rows = [.. Enumerable.Range(0, _random.Next(2, mostRows)).Select(i => new Measurement(
            Pick(keys),
            new Observation(i == 0 ? 12.25
                : _random.Next(20) == 0 ? double.NaN
                : Math.Round((_random.NextDouble() - 0.1) * Pick(10, 1e4, 1e7), _random.Next(5)) + 0)
            {
                Time = start.AddSeconds(7 * i),
            }))];
        Rows = form == "prometheus" ? [.. Rows.GroupBy(row => row.Series).SelectMany(group => group)] : Rows;
        Text = form switch { "prometheus" => Prometheus(), "lines" or "array" => Json(form == "array"), _ => Table(form == "aligned") };

        var encoding = new ReadOptions { Encoding = Pick("utf-8", "utf-8", "utf-16", "utf-16BE", "windows-1252") }.FindEncoding()!;
        byte[] bytes = [.. encoding is UTF8Encoding && Flip() ? [] : encoding.GetPreamble(), .. encoding.GetBytes(Text)];
        Bytes = _random.Next(4) == 0 ? Input.Gzip(bytes) : bytes;
    }

    public List<Measurement> Rows { get; }

    public string Text { get; }

    public byte[] Bytes { get; }

    public ReadOptions Options { get; private set; } = new() { Key = "queue", NeedsTime = true };

    private T Pick<T>(params T[] choices) => choices[_random.Next(choices.Length)];

    private bool Flip() => _random.Next(2) == 0;

    private Func<Measurement, string> TimeWriter()
    {
        var format = Pick("O", "yyyy-MM-dd HH:mm:ss", "dd/MM/yyyy HH:mm:ss", "M/d/yyyy h:mm:ss tt", "s-epoch", "ms-epoch");
        return row => format switch
        {
            "s-epoch" => row.Observation.Time!.Value.ToUnixTimeSeconds().ToString(CultureInfo.InvariantCulture),
            "ms-epoch" => row.Observation.Time!.Value.ToUnixTimeMilliseconds().ToString(CultureInfo.InvariantCulture),
            _ => row.Observation.Time!.Value.ToString(format, CultureInfo.InvariantCulture),
        };
    }

    private string Table(bool aligned)
    {
        var delimiter = aligned ? "  " : Pick(",", ";", "\t", "|");
        var comma = Flip();
        var numbers =
            new NumberFormatInfo { NumberDecimalSeparator = comma ? "," : ".", NumberGroupSeparator = Pick(comma ? "." : ",", "\u00a0") };
        var (format, time, quoteAll, end) =
            (Pick("R", "#,0.####", "0.###############E+0"), TimeWriter(), !aligned && Flip(), Pick("\n", "\r\n", "\r"));
        var order = Pick<int[]>([0, 1, 2], [2, 1, 0], [1, 0, 2]);
        string Line(params string[] cells) => string.Join(delimiter, order.Select(i => cells[i]).Select(cell =>
            aligned ? cell.PadLeft(12)
                : quoteAll || cell.AsSpan().ContainsAny(delimiter + "\"\n") ? $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
                : cell));

        var header = _random.Next(4) > 0 ? Line("timestamp", Pick("queue", "Queue"), Pick("wait", "VALUE")) : null;
        Options = header is null
            ? Options with { Key = $"{Array.IndexOf(order, 1) + 1}", Value = $"{Array.IndexOf(order, 2) + 1}" }
            : Options;
        var lines = new List<string>(Pick<string[]>([], [], ["# made by a test"], ["Waiting times in March", ""]));
        lines.AddRange(header is null ? [] : [header]);
        foreach (var row in Rows)
        {
            var value = row.Observation.Value;
            lines.Add(
                Line(
                    time(row), row.Series, double.IsNaN(value) ? Pick("NaN", "n/a", aligned ? "-" : "") : value.ToString(format, numbers)));
            lines.AddRange(_random.Next(30) == 0 ? [Pick("", "# a note, 5", header ?? "")] : []);
        }

        return string.Join(end, lines) + Pick("", end, end + end);
    }

    private string Json(bool array)
    {
        var (time, options) = (TimeWriter(), Pick(JsonSerializerOptions.Default, Indented));
        var records = Rows.Select(row => new
        {
            time = time(row),
            queue = row.Series,
            data = new { wait = double.IsNaN(row.Observation.Value) ? null : (double?)row.Observation.Value },
        });
        return array
            ? JsonSerializer.Serialize(records, options)
            : string.Join(Pick("\n", "\r\n"), records.Select(record => JsonSerializer.Serialize(record, options)));
    }

    private string Prometheus()
    {
        var result = Rows.GroupBy(row => row.Series).Select(group => new
        {
            metric = new { queue = group.Key },
            values = group.Select(row => new object[]
            {
                row.Observation.Time!.Value.ToUnixTimeSeconds(),
                row.Observation.Value.ToString("R", CultureInfo.InvariantCulture),
            }),
        });
        var options = Pick(JsonSerializerOptions.Default, Indented);
        return JsonSerializer.Serialize(new { status = "success", data = new { resultType = "matrix", result } }, options);
    }
}
