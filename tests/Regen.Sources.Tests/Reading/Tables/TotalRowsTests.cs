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
    [InlineData("")]
    [InlineData("All")]
    [InlineData("Gesamtergebnis")]
    public void Read_LastValueIsTheSumOfTheRest_IsReadWithAWarning(string label)
    {
        var read = Read("host,value\na,NA\n" + Lines(20, i => $"a,{i}") + $"{label},190\n");
        Assert.Equal(190, read.Values[^1]);
        Assert.StartsWith("The last value, 190, is the sum", read.Warnings[^1], StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(7)]
    public void Read_ConstantValues_AreNoTotal(int value) => Assert.Empty(Read(Lines(20, i => $"{value}")).Warnings);

    [Fact]
    public void Read_TotalAmongNames_IsReadWithAWarning()
    {
        var read = Read("host,value\na,5\nTotal,7\nb,12\n");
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
