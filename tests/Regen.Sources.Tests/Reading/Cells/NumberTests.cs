using System.Globalization;
using System.Text;

namespace Regen.Connectors.Tests.Reading.Cells;

public sealed class NumberTests
{
    [Fact]
    public void PlainNumber_AnyDecimal_EqualsTheFrameworksParse()
    {
        var random = new Random(1);
        for (var i = 0; i < 300_000; i++)
        {
            var number = random.NextDouble() * Math.Pow(10, random.Next(-6, 18));
            var text = (i % 5) switch
            {
                0 => number.ToString("R", CultureInfo.InvariantCulture),
                1 => (-number).ToString("F" + random.Next(0, 22), CultureInfo.InvariantCulture),
                2 => number.ToString("e" + random.Next(0, 20), CultureInfo.InvariantCulture),
                3 => FormattableString.Invariant($"{random.NextInt64()}e{random.Next(-340, 280)}"),

                // Halfway between two doubles, where a second rounding shows.
                _ => FormattableString.Invariant($"{(1L << 52) + random.NextInt64(1L << 52)}.5{new string('0', random.Next(2))}"),
            };
            Assert.True(PlainNumber.TryParse(Encoding.ASCII.GetBytes(text), out var value), text);
            Assert.True(double.Parse(text, CultureInfo.InvariantCulture) == value, text);
        }
    }

    [Fact]
    public void PlainNumber_AnyShortText_IsTakenOnlyAsTheFrameworkTakesIt()
    {
        const string Alphabet = "01234567890123456789..-+e/:,";
        var random = new Random(2);
        for (var i = 0; i < 300_000; i++)
        {
            var text = random.GetString(Alphabet, random.Next(1, 10));
            var isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var expected);
            var isTaken = PlainNumber.TryParse(Encoding.ASCII.GetBytes(text), out var value, out var hasPoint);
            Assert.True(isTaken == (isNumber && double.IsFinite(expected)), text);
            Assert.True(!isTaken || (value == expected && hasPoint == text.Contains('.', StringComparison.Ordinal)), text);
        }
    }

    [Theory]
    [InlineData("")]
    [InlineData("-")]
    [InlineData(".")]
    [InlineData("e5")]
    [InlineData("1e")]
    [InlineData("1e+")]
    [InlineData("1.2.3")]
    [InlineData("0.1234567/")]
    [InlineData("0.1234567:")]
    [InlineData("1e999")]
    public void PlainNumber_OtherText_IsRefused(string text) => Assert.False(PlainNumber.TryParse(Encoding.ASCII.GetBytes(text), out _));

    [Theory]
    [InlineData("12,5", 12.5, null)]
    [InlineData("0,123", 0.123, null)]
    [InlineData("1234,567", 1234.567, null)]
    [InlineData("1,234.5", 1234.5, null)]
    [InlineData("1.234,5", 1234.5, null)]
    [InlineData("1,234,567", 1234567, null)]
    [InlineData("12,34,567", 1234567, null)]
    [InlineData("1\u00a0234,5", 1234.5, null)]
    [InlineData("1'234.5", 1234.5, null)]
    [InlineData("1,234E+03", 1234, null)]
    [InlineData("\u22123.5", -3.5, null)]
    [InlineData("１２．５", 12.5, null)]
    [InlineData("1.2k", 1200, "")]
    [InlineData("950 ms", 0.95, "s")]
    [InlineData("250µs", 0.00025, "s")]
    [InlineData("1.5 min", 90, "s")]
    [InlineData("1h2m3.5s", 3723.5, "s")]
    [InlineData("2 kB", 2000, "B")]
    [InlineData("2KiB", 2048, "B")]
    [InlineData("3Mi", 3145728, "B")]
    [InlineData("512mb", 512e6, "B")]
    [InlineData("1.5 Gbit", 1.5e9, "bit")]
    [InlineData("100 Mbps", 1e8, "bit/s")]
    [InlineData("100 kb/s", 1e5, "bit/s")]
    [InlineData("6 MB/min", 1e5, "B/s")]
    [InlineData("120 req/min", 2, "req/s")]
    [InlineData("42,5 %", 42.5, "%")]
    [InlineData("-$1,200.50", -1200.5, "$")]
    public void Quantity_AsPeopleWriteIt_IsScaled(string text, double expected, string? unit)
    {
        var quantity = Parse(text);
        Assert.Equal((QuantityKind.Number, expected, unit), (quantity.Kind, quantity.Scaled, quantity.Unit?.Base));
    }

    [Theory]
    [InlineData("1,2,3")]
    [InlineData("12,34.5")]
    [InlineData("1.234.5")]
    [InlineData("12 34")]
    [InlineData("0x1F")]
    [InlineData("5-7")]
    [InlineData("<5")]
    [InlineData("about 5")]
    [InlineData("--5")]
    [InlineData("2025-03-04")]
    public void Quantity_NoNumber_IsUnreadable(string text) => Assert.Equal(QuantityKind.Unreadable, Parse(text).Kind);

    [Fact]
    public void Quantity_MissingValues_AreKnown() => Assert.All(
        ["", "NaN", "-nan", "NA", "n/a", "NULL", "None", "-", "—", "?", "#N/A", "#DIV/0!", "+Inf", "-Infinity", "∞", "1e999", @"\N"],
        text => Assert.Equal(QuantityKind.Missing, Parse(text).Kind));

    [Fact]
    public void Quantity_OneCommaAndThreeDigits_DependsOnTheMark()
    {
        Assert.Equal(QuantityKind.Ambiguous, Parse("1,234").Kind);
        Assert.Equal(1234, Parse("1,234", DecimalMark.Point).Number);
        Assert.Equal(1.234, Parse("1,234", DecimalMark.Comma).Number);
        Assert.Equal(1234, Parse("1.234", DecimalMark.Comma).Number);
        Assert.Equal(QuantityKind.Unreadable, Parse("1.5", DecimalMark.Comma).Kind);
    }

    private static Quantity Parse(string text, DecimalMark mark = DecimalMark.Auto) => Quantity.Parse(Encoding.UTF8.GetBytes(text), mark);
}
