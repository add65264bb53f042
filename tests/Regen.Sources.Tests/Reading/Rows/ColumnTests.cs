using static Regen.Connectors.Tests.Reading.Input;

namespace Regen.Connectors.Tests.Reading.Rows;

public sealed class ColumnTests
{
    private const string Jobs = "host,Queue Name,wait_ms,depth\na,orders,5,0\nb,billing,7,2\na,,9,1\nc,orders,NA,3\n";

    [Fact]
    public void Read_KeyStateAndConditions_GiveEachRowItsParts()
    {
        var read = Read(Jobs, new() { Value = " WAIT MS", Key = "queue_name", CutOn = "4", Where = ["host=a", "host=b"] });
        Assert.Equal([5, 7, 9], read.Values);
        Assert.Equal(["orders", "billing", "(blank)"], read.Series);
        Assert.Equal([0, 2, 1], read.Rows.Select(row => row.Observation.State));
        Assert.Equal([5], Read(Jobs, new() { Value = "wait_ms", Where = ["host=a", "depth=0"] }).Values);
    }

    [Fact]
    public void Read_EqualKeys_AreOneString()
    {
        var series = Read("k,value\n café ,1\ncafé,2\ncafé,3\n", new() { Key = "k" }).Series;
        Assert.Same(series[0], series[2]);
    }

    [Fact]
    public void Read_AccentStoredApart_IsTheSameKey() =>
        Assert.Equal(["café", "café"], Read("k,value\ncafe\u0301,1\ncafé,2\n", new() { Key = "k" }).Series);

    [Theory]
    [InlineData("ORDERS")]
    [InlineData("orders.")]
    public void Read_KeysNearlyTheSame_StayApartWithAWarning(string other)
    {
        var read = Read($"k,value\norders,1\n{other},2\n", new() { Key = "k" });
        Assert.Equal(["orders", other], read.Series);
        Assert.Contains("nearly the same", Assert.Single(read.Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(Jobs, null, "Several columns hold numbers: 'wait_ms' (5), 'depth' (0). Choose one with ReadOptions.Value, "
        + "such as ReadOptions.Value = ")]
    [InlineData(Jobs, "dpeth", "Did you mean ReadOptions.Value = depth? The columns are 'host' (a), 'Queue Name' (orders), "
        + "'wait_ms' (5), 'depth' (0).")]
    [InlineData(Jobs, "wait", "Did you mean ReadOptions.Value = wait_ms?")]
    [InlineData(Jobs, "5", "There is no column '5'")]
    [InlineData(Jobs, "host", "Most of the column is unreadable: 4 of 4 values")]
    [InlineData("1,2\n3,4\n", "wait", "no header")]
    [InlineData("a,a\n1,2\n", "a", "Columns 1 and 2 are both named 'a'")]
    [InlineData("", null, "the input is empty")]
    [InlineData("# nothing\n\n", null, "the input is empty")]
    [InlineData("time,value\n", null, "no usable value")]
    [InlineData("a\nb\nc\n", null, "no column holds numbers")]
    [InlineData("value\nNaN\nNA\n", null, "all 2 in column 'value' are missing")]
    [InlineData("time,wait\n1,\n2,\n", null, "all 2 in column 'wait' are missing")]
    [InlineData("timestamp,host\n1741996770,a\n", null, "No column holds numbers")]
    [InlineData("time,wait\n1,2,5\n2,3,5\n", "wait", "no column 'wait'")]
    public void Read_NothingToMeasure_SaysWhy(string text, string? value, string message) =>
        Assert.Contains(message, Refusal(text, new() { Value = value }), StringComparison.Ordinal);

    [Fact]
    public void Read_NoRowMatches_NamesTheCondition() =>
        Assert.Equal("None of the 4 rows matches "
            + "ReadOptions.Where = 'host=z'.", Refusal(Jobs, new() { Value = "depth", Where = ["host=z"] }));

    [Theory]
    [InlineData("depht!=1")]
    [InlineData("depht>=2")]
    public void Read_ConditionOnAMisspeltColumn_NamesTheNearest(string condition) =>
        Assert.Contains("Did you mean 'depth'?", Refusal(Jobs, new() { Value = "depth", Where = [condition] }), StringComparison.Ordinal);

    [Fact]
    public void Read_ManyBadValues_ShowsTheFirstFewAndCountsAll()
    {
        var read = Read("value\n" + Lines(90, i => $"{(i % 9 == 4 ? "\u001b[2J" : i % 9 == 7 ? "NaN" : i)}"));
        Assert.Equal((20, 9), (read.Skipped, read.Warnings.Count));
        Assert.Equal(@"Line 6: '\u001b[2J' is not a number; skipped.", read.Warnings[0]);
    }

    [Fact]
    public void Read_Strict_GivesTheRowsBeforeTheFault()
    {
        using var reader = MeasurementReader.Open(new MemoryStream("1\nNaN\n2\noops\n3\n"u8.ToArray()), new() { Strict = true });
        var values = new List<double>();
        var error = Assert.Throws<InputException>(() =>
        {
            foreach (var row in reader.ReadAll(TestContext.Current.CancellationToken))
            {
                values.Add(row.Observation.Value);
            }
        });
        Assert.Equal([1, double.NaN, 2], values);
        Assert.StartsWith("Line 4: 'oops'", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Open_BadOptions_ListsThemAll()
    {
        var error = Assert.Throws<ArgumentException>(
            () => MeasurementReader.Open(Stream.Null, new() { Where = ["host"], Encoding = "morse", MaxLineBytes = 0 }));
        Assert.All(["Where", "Encoding", "MaxLineBytes"], option => Assert.Contains(option, error.Message, StringComparison.Ordinal));
    }

    [Fact]
    public void Open_NoFile_SaysSo()
    {
        Assert.Contains(
            "no such file", Assert.Throws<InputException>(() => MeasurementReader.Open("absent.csv")).Message, StringComparison.Ordinal);
        Assert.Contains(
            "folder", Assert.Throws<InputException>(() => MeasurementReader.Open(Path.GetTempPath())).Message, StringComparison.Ordinal);
    }
}
