namespace Regen.Connectors.Tests;

public sealed class SpellingTests
{
    [Theory]
    [InlineData("vlaue", "value")]
    [InlineData("LATNCY", "latency")]
    [InlineData("kye", "key")]
    [InlineData("values", "value")]
    [InlineData("bytes", null)]
    public void Nearest_Slip_FindsTheNameOrNone(string typed, string? expected) =>
        Assert.Equal(expected, Spelling.Nearest(typed, ["key", "valve-x", "value", "latency"]));
}
