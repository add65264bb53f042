using Regen.Cli.Web;

namespace Regen.Cli.Tests.Web;

public sealed class ServeAddressTests
{
    [Theory]
    [InlineData("8080", "127.0.0.1:8080")]
    [InlineData("0", "127.0.0.1:0")]
    [InlineData("localhost:81", "127.0.0.1:81")]
    [InlineData("0.0.0.0:65535", "0.0.0.0:65535")]
    [InlineData("[::1]:8080", "[::1]:8080")]
    public void Parse_Address_IsLoopbackUnlessAHostIsGiven(string text, string expected) =>
        Assert.Equal(expected, ServeAddress.Parse(text).ToString());

    [Theory]
    [InlineData("")]
    [InlineData("65536")]
    [InlineData("-1")]
    [InlineData(":8080")]
    [InlineData("::1")]
    [InlineData("localhost")]
    [InlineData("http://localhost:8080")]
    public void Parse_NoAddress_SaysHowToWriteOne(string text) =>
        Assert.Contains("like 8080", Assert.Throws<FormatException>(() => ServeAddress.Parse(text)).Message);
}
