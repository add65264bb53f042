using System.Text;
using static Regen.Connectors.Tests.Reading.Input;

namespace Regen.Connectors.Tests.Reading.Bytes;

public sealed class EncodingTests
{
    private const string Text = "clé;durée\r\nZürich €;1 234,5 µs\r\n";

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("windows-1252", false)]
    public void Read_CommonEncoding_IsFound(string name, bool mark)
    {
        var encoding = new ReadOptions { Encoding = name }.FindEncoding()!;
        byte[] bytes =
            [.. mark ? encoding.GetPreamble() : [], .. encoding.GetBytes(Text.Replace("1 2", "1\u00a02", StringComparison.Ordinal))];
        foreach (var input in new[] { bytes, Gzip(bytes) })
        {
            Assert.Equal(
                new Measurement("Zürich €", new Observation(0.0012345)),
                Assert.Single(Read(input, new() { Key = "clé", Value = "DURÉE" }).Rows));
        }
    }

    [Fact]
    public void Read_OtherCodePage_IsNamedByOption()
    {
        var options = new ReadOptions { Key = "1", Encoding = "shift_jis" };
        var bytes = options.FindEncoding()!.GetBytes("名前|value\n表ポ|4\n");
        Assert.Equal(["表ポ"], Read(bytes, options).Series);
        Assert.Contains(
            "ReadOptions.Encoding",
            Assert.Single(Read([.. "k,value\n"u8, 0xCF, 0xE0, .. ",4\n"u8], new() { Key = "k" }).Warnings),
            StringComparison.Ordinal);
    }

    [Fact]
    public void Read_PrometheusReplyInWindows1252_KeepsItsLabels() => Assert.Equal(
        ["Zürich"],
        Read(
            Encoding.Latin1.GetBytes("""{"data":{"result":[{"metric":{"city":"Zürich"},"values":[[1,"4"]]}]}}"""),
            new() { Key = "city" }).Series);

    [Fact]
    public void Read_GzipMembersOneAfterAnother_AreOneText() =>
        Assert.Equal([1, 23], Read([.. Gzip("1\n2"u8.ToArray()), .. Gzip("3\n"u8.ToArray())]).Values);

    [Fact]
    public void Read_GzipCutAnywhere_IsAnError()
    {
        var bytes = Gzip(Encoding.ASCII.GetBytes(Lines(30, i => $"{i * 37}")));
        for (var length = 2; length < bytes.Length; length++)
        {
            var error = Assert.Throws<InputException>(() => Read(new MemoryStream(bytes, 0, length)));
            Assert.Contains("cut short", error.Message, StringComparison.Ordinal);
        }
    }

    [Fact]
    public void Read_RandomBytes_AreNotText()
    {
        var bytes = new byte[50_000];
        new Random(1).NextBytes(bytes);
        Assert.Contains("not text", Assert.Throws<InputException>(() => Read(bytes)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Read_TarArchive_SaysToUnpackIt() =>
        Assert.Contains(
            "tar archive", Refusal("waits.csv".PadRight(257, '\0') + "ustar".PadRight(255, '\0') + "1\n2\n3\n"), StringComparison.Ordinal);

    [Fact]
    public void Read_Workbook_SaysToSaveItAsCsv() => Assert.Contains("CSV", Refusal("PK\u0003\u0004rest"), StringComparison.Ordinal);
}
