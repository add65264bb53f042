using static Regen.Connectors.Tests.Reading.Input;

namespace Regen.Connectors.Tests.Reading.Tables;

public sealed class TotalRowsTests
{
    [Theory]
    [InlineData("n,value\n1,5\n2,7\nMax,7\nStd dev,1.4\n")]
    [InlineData("day;value\n14.03.2025;5\n15.03.2025;7\nMittelwert;6\nSumme;12\n")]
    [InlineData("n,value\n1,5\nSubtotal,5\n2,7\nSubtotal,7\n")]
    public void Read_LabelInPlaceOfANumberOrATime_IsPassedOverWithAWarning(string text)
    {
        var read = Read(text);
        Assert.Equal([5, 7], read.Values);
        Assert.Contains("sums up other rows, so", Assert.Single(read.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void Read_MaxAmongNames_IsARow() => Assert.Equal([5, 7], Read("name,value\nAnna,5\nMax,7\n").Values);

    [Theory]
    [InlineData("day,value\n2025-03-14,5\n2025-03-15,7\n,12\n")]
    [InlineData("host,value\na,5\nTotal,7\nb,12\n")]
    public void Read_RowThatMayBeATotal_IsReadWithAWarning(string text)
    {
        var read = Read(text);
        Assert.Equal([5, 7, 12], read.Values);
        Assert.Contains("is read like any other", Assert.Single(read.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void Read_TotalIsAKeyOnlyPastTheSample_KeepsItsLastRows()
    {
        var read = Read("variable,value\n" + Lines(600, i => $"{(i < 300 ? "wait" : "total")},{i}"), new() { Key = "variable" });
        Assert.Equal(300, read.Series.Count(series => series == "total"));
        Assert.Empty(read.Warnings);
    }
}
