namespace Regen.Streaming.Tests.Monitoring;

public sealed class RefreshTests
{
    public static TheoryData<string, int> Texts => new() { { "1000", 0 }, { "1e3", 0 }, { " 5s ", 1 }, { "50 blocks", 2 }, { "end", 3 } };

    [Theory]
    [MemberData(nameof(Texts))]
    public void Parse_EachForm_ReadsBackItsOwnText(string text, int index)
    {
        Refresh[] expected =
            [Refresh.EveryObservations(1000), Refresh.Every(TimeSpan.FromSeconds(5)), Refresh.EveryBlocks(50), Refresh.AtEnd];
        Assert.Equal(expected[index], Refresh.Parse(text));
        Assert.Equal(expected[index], Refresh.Parse(expected[index].ToString()));
    }

    [Theory]
    [InlineData("")]
    [InlineData("0")]
    [InlineData("-5")]
    [InlineData("0s")]
    [InlineData("1.5")]
    [InlineData("blocks")]
    [InlineData("often")]
    [InlineData("99999999999999999999")]
    public void Parse_Nonsense_QuotesItAndShowsTheForms(string text)
    {
        string message = Assert.Throws<FormatException>(() => Refresh.Parse(text)).Message;
        Assert.Contains($"'{text}'", message);
        Assert.Contains("5s", message);
    }

    [Fact]
    public void Factories_NothingToCount_Throw()
    {
        Assert.Throws<ArgumentOutOfRangeException>(() => Refresh.Every(TimeSpan.Zero));
        Assert.Throws<ArgumentOutOfRangeException>(() => Refresh.EveryObservations(0));
        Assert.Throws<ArgumentOutOfRangeException>(() => Refresh.EveryBlocks(-1));
    }
}
