using System.Text;
using Regen.Connectors;
using Regen.Measuring;
using Regen.Models;

namespace Regen.Benchmarks;

internal static class ReadingBenchmarks
{
    private const int Rows = 500_000;

    [Run("reading", "Reading each form of input from memory, against ReadLine, Split and double.Parse on a two-column CSV")]
    public static void Run()
    {
        double[] waits = Model.MM1(0.8).Values(Rows, seed: 1);
        byte[] Text(string header, Func<int, FormattableString> line) =>
            Encoding.UTF8.GetBytes(
                header + string.Concat(Enumerable.Range(0, Rows).Select(i => FormattableString.Invariant(line(i)) + "\n")));

        (string Name, byte[] Text, ReadOptions Options)[] cases =
        [
            ("Two-column CSV, 17 digits", Text("time,value\n", i => $"{i},{waits[i]:R}"), new()),
            ("Two-column CSV, 3 decimals", Text("time,value\n", i => $"{i},{waits[i]:F3}"), new()),
            ("CSV with 50 keys", Text("host,value\n", i => $"web-{i % 50},{waits[i]:F3}"), new() { Key = "host" }),
            ("CSV with ISO times", Text(
                "time,value\n", i => $"{DateTime.UnixEpoch.AddSeconds(i):O},{waits[i]:F3}"), new() { NeedsTime = true }),
            ("CSV with units", Text("time,value\n", i => $"{i},{waits[i]:F3} ms"), new()),
            ("Aligned columns", Text("time value\n", i => $"{i,8} {waits[i],8:F3}"), new()),
            ("JSON lines", Text("", i => $"{{\"time\":{i},\"value\":{waits[i]:F3}}}"), new()),
        ];
        Action[] work = [() => ReadNaively(cases[0].Text), .. cases.Select(each => (Action)(() => Read(each.Text, each.Options)))];

        double[] seconds = Timing.Medians(7, work);

        Table.Header("Input", "ns a row", "Against `ReadLine`", "Bytes allocated a row");
        foreach ((int i, string name) in cases.Select(each => each.Name).Prepend("`ReadLine`, `Split` and `double.Parse`").Index())
        {
            Table.Row(
                name,
                $"{seconds[i] * 1e9 / Rows:0}",
                $"{seconds[i] / seconds[0]:0.00}x",
                $"{(double)Timing.BytesAllocated(work[i]) / Rows:0.0}");
        }
    }

    private static void Read(byte[] text, ReadOptions options)
    {
        using var reader = MeasurementReader.Open(new MemoryStream(text), options);
        while (reader.Read() is not null)
        {
        }
    }

    private static void ReadNaively(byte[] text)
    {
        using var reader = new StreamReader(new MemoryStream(text));
        reader.ReadLine();
        while (reader.ReadLine() is { } line)
        {
            _ = double.Parse(line.Split(',')[1], System.Globalization.CultureInfo.InvariantCulture);
        }
    }
}
