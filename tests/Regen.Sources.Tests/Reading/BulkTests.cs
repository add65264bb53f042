using System.Globalization;
using System.Text;
using Regen.Streaming;
using static Regen.Connectors.Tests.Reading.Input;

namespace Regen.Connectors.Tests.Reading;

/// <summary>Long inputs are read in bulk and on another thread, which must change nothing.</summary>
public sealed class BulkTests
{
    private const int Rows = 40_000;

    private static readonly DateTimeOffset Start = new(2024, 2, 29, 23, 0, 0, TimeSpan.Zero);

    [Theory]
    [InlineData(0, "{0},{1},{2},{3}\n")]
    [InlineData(1, "\"{0}\",\"{1}\",{2}, {3}\r\n")]
    [InlineData(2, "{0},{1},{2},{3} ms\n")]
    [InlineData(3, "{{\"time\":\"{0}\",\"route\":\"{1}\",\"status\":{2},\"v\":{3}}}\n")]
    [InlineData(4, "{{\"v\": {3}, \"x\": [null, true, \"a\\\"\\u00e9\"], \"status\": \"{2}\", \"route\": \"{1}\", \"time\": \"{0}\"}}\r\n")]
    public void Read_ManyRowsWithOddOnesAmongThem_GivesWhatWasWritten(int seed, string line)
    {
        var (random, isJson) = (new Random(seed), line[..2] is "{{");
        var text = new StringBuilder(isJson ? "" : "time,route,status,v\n");
        var expected = new List<Measurement>();
        for (var (i, ticks) = (0, 0L); i < Rows; i++)
        {
            var time = Start.AddTicks(ticks += random.NextInt64(2_000_000)).ToOffset(TimeSpan.FromMinutes(30 * random.Next(-2, 3)));
            var route = $"/{new string('é', random.Next(3) * 7)}{random.Next(1 + (i / 100))}";
            var (status, thousandths, isMissing) =
                (random.Next(9) == 0 ? 500 : 200, random.Next(-50, 1 << random.Next(1, 30)), random.Next(50) == 0);
            var value = (thousandths / 1000m).ToString("0.0##", CultureInfo.InvariantCulture);
            var row = string.Format(
                CultureInfo.InvariantCulture, line, time.ToString("O", null), route, status, isMissing ? "null" : value);
            text.Append(row.Replace("null ms", "NA", StringComparison.Ordinal))
                .Append(random.Next(200) switch { 0 => "\n", 1 => "# note\n", _ => "" });
            if (status == 200)
            {
                var number = double.Parse(value, CultureInfo.InvariantCulture) / (seed == 2 ? 1000 : 1);
                expected.Add(new(route, new Observation(isMissing ? double.NaN : number) { Time = time }));
            }
        }

        var read = Read(text.ToString(), new() { Value = "v", Key = "route", NeedsTime = true, Where = ["status=200"] });
        Assert.Equal(expected, read.Rows);
    }

    [Theory]
    [InlineData("01")]
    [InlineData("1.")]
    [InlineData("1e")]
    [InlineData("-")]
    [InlineData("tru")]
    [InlineData("\"a\\q\"")]
    [InlineData("\"a\tb\"")]
    [InlineData("1} {")]
    public void Read_DamageInAnUnreadFieldOfALongLog_IsStillDamage(string damaged)
    {
        var whole = damaged[0] == '"' ? "\"ab\"" : "12";
        var read = Read(
            Lines(5000, i => $"{{\"x\":{(i == 4000 ? damaged : whole)},\"v\":{i % 7},\"note\":\"a long enough tail\"}}"),
            new() { Value = "v" });
        Assert.Equal((1, double.NaN), (read.Skipped, read.Values[4000]));
        Assert.StartsWith("Line 4,001:", Assert.Single(read.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void Read_MinusInALongLog_KeepsEveryDigit() => Assert.All(
        Read(
            "a,b\n" + Lines(5000, i => $"{1_741_946_400_000_000_001 + i},{1_741_946_400_000_000_124 + i}"),
            new() { Value = "b", Minus = "a" }).Values,
        value => Assert.Equal(123, value));

    [Fact]
    public void Read_AheadOfTheCaller_KeepsPositionsWarningsAndFaultsWithTheirRows()
    {
        var bytes = Encoding.ASCII.GetBytes("v\n" + Lines(200_000, i => $"{(i == 100_000 ? "NA" : i == 150_000 ? "oops" : i)}"));
        var options = new ReadOptions { Strict = true };
        using var reader = MeasurementReader.Open(new MemoryStream(bytes), options);
        var (rows, warnedAt, position, rowsAtPosition) = (0, 0, Array.Empty<byte>(), 0);
        reader.Warning += _ => warnedAt = rows;
        Assert.Throws<InputException>(() =>
        {
            while (reader.Read(TestContext.Current.CancellationToken) is { } batch)
            {
                rows += batch.Count;
                Assert.Equal(rows > 100_000 ? 1 : 0, reader.Skipped);
                (position, rowsAtPosition) = rows < 90_000 ? (reader.Position(), rows) : (position, rowsAtPosition);
            }
        });
        Assert.Equal(150_000, rows);
        Assert.InRange(warnedAt, 100_001 - MeasurementBatch.Capacity, 100_000);

        using var resumed = MeasurementReader.Open(new MemoryStream(bytes), options);
        resumed.Resume(position);
        Assert.Equal(rowsAtPosition, resumed.Read(TestContext.Current.CancellationToken)!.Values[0]);
    }

    [Fact]
    public void IsoTime_AnyText_AgreesWithTheGeneralParserOrDeclines()
    {
        var (random, iso, read) = (new Random(1), default(IsoTime), 0);
        string[] forms =
            ["2024-02-29T23:59:59Z", "2025-03-14 14:45:07.123456789+01:30", "2025-12-31T00:00:00,5-0700", "1999-01-01T10:20:30"];
        for (var i = 0; i < 50_000; i++)
        {
            var text = Encoding.ASCII.GetBytes(forms[random.Next(forms.Length)]);
            text[random.Next(text.Length)] = "0123456789:-+ .TZx"u8[random.Next(18)];
            if (iso.TryRead(text, out var ticks))
            {
                Assert.Equal((TimeKind.Time, ticks), (default(TimeParser).Parse(text, out var expected), expected));
                read++;
            }
        }

        Assert.InRange(read, 10_000, 40_000);
    }
}
