using static Regen.Connectors.Tests.Reading.Input;

namespace Regen.Connectors.Tests.Reading.Doubts;

/// <summary>Input that reads without a fault, but whose result would mean nothing.</summary>
public sealed class DoubtTests
{
    private readonly Random _random = new(1);

    [Theory]
    [InlineData("metric", 0)]
    [InlineData("kind", 1000)]
    public void Read_SeriesMixedWithoutAKey_NamesTheColumn(string name, int gap)
    {
        var text = $"host,{name},value\n"
            + Lines(200, i => $"h{_random.Next(3)},{(_random.Next(2) == 0 ? $"a,{_random.Next(50)}" : $"b,{gap + _random.Next(50)}")}");
        Assert.Contains($"ReadOptions.Key = {name} ", Assert.Single(Read(text).Warnings), StringComparison.Ordinal);
        Assert.Empty(Read(text, new() { Key = name }).Warnings);
        Assert.Empty(Read(text, new() { Where = [$"{name}=a"] }).Warnings);
    }

    [Fact]
    public void Read_DevicesThatTakeTurnsAtEachTime_NamesTheColumn() => Assert.Contains(
        "ReadOptions.Key = dev ",
        Assert.Single(Read("time,dev,value\n" + Lines(90, i => $"{1_741_946_400 + (i / 3)},sd{i % 3},{_random.Next(9)}")).Warnings),
            StringComparison.Ordinal);

    [Fact]
    public void Read_NumberedSeriesInRoundsOfAnyOrder_NamesTheColumn()
    {
        var sides = Enumerable.Range(0, 100).SelectMany(_ => _random.Next(2) == 0 ? (int[])[0, 1] : [1, 0]).ToArray();
        var text = Lines(200, i => $"{i / 2}, {(100 * sides[i]) + _random.Next(50)}, {sides[i]}");
        Assert.Contains("ReadOptions.Key = 3 ", Assert.Single(Read(text, new() { Value = "2" }).Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void Read_SeriesMixedWithinAKey_NamesTheSecondKey()
    {
        var text = "host,op,value\n" + Lines(200, i => $"h{i % 2},op{i / 2 % 2},{(i / 2 % 2 * 100) + _random.Next(50)}");
        Assert.Contains("ReadOptions.Key = op as "
            + "well", Assert.Single(Read(text, new() { Key = "host" }).Warnings), StringComparison.Ordinal);
        Assert.Empty(Read(text, new() { Key = "host", Keys = ["op"] }).Warnings);
    }

    [Fact]
    public void Read_UnusualMarkerThatRecurs_NamesTheFlag() => Assert.EndsWith(
        "ReadOptions.Missing = -9999.9.",
        Assert.Single(Read(Lines(400, i => $"{(i % 99 == 7 ? -9999.9 : 2 + _random.Next(99))}")).Warnings),
        StringComparison.Ordinal);

    [Fact]
    public void Read_LabelsThatSayNothingOfTheValues_GetNoWarning() =>
        Assert.Empty(Read("route,value\n" + Lines(200, i => $"/r{_random.Next(50)},{_random.Next(99)}")).Warnings);

    [Theory]
    [InlineData(-1, -1, true)]
    [InlineData(-999, -999, true)]
    [InlineData(-1, -2, false)]
    [InlineData(-0.25, -0.25, false)]
    public void Read_OneNegativeValueAmongPositiveOnes_NamesTheFlag(double first, double second, bool warns)
    {
        var warnings = Read(Lines(400, i => $"{(i == 7 ? first : i == 300 ? second : 2 + _random.Next(99))}")).Warnings;
        Assert.Equal(
            warns ? 1 : 0, warnings.Count(warning => warning.EndsWith($"ReadOptions.Missing = {first}.", StringComparison.Ordinal)));
        Assert.Empty(Read(Lines(400, i => $"{_random.Next(-1, 2)}")).Warnings);
    }

    [Fact]
    public void Read_RowsSortedByValue_GetAWarningUnlessTheirTimesAreInOrder()
    {
        var values = Enumerable.Range(0, 300).Select(_ => _random.Next(1000)).Order().ToArray();
        Assert.Contains("sorted by value", Assert.Single(Read(Lines(300, i => $"{values[^(i + 1)]}")).Warnings), StringComparison.Ordinal);
        Assert.Contains(
            "sorted by value",
            Assert.Single(Read(Lines(600, i => $"k{i / 300},{values[i % 300]}"), new() { Key = "1" }).Warnings),
            StringComparison.Ordinal);
        Assert.Empty(Read("time,lag\n" + Lines(300, i => $"{1_741_946_400 + i},{values[i]}")).Warnings);
        Assert.Empty(Read(Lines(300, i => $"{values[i]}"), new() { RowOrder = RowOrder.OldestFirst }).Warnings);
    }
}
