using System.Text;
using static Regen.Connectors.Tests.Reading.Input;

namespace Regen.Connectors.Tests.Reading;

public sealed class RoundTripTests
{
    [Fact]
    public void Read_TableInAnyForm_GivesItBack()
    {
        for (var seed = 0; seed < 400; seed++)
        {
            var table = new RandomTable(seed, mostRows: seed % 10 == 0 ? 600 : 30);
            var error = Record.Exception(
                () => Assert.Equal(
                    table.Rows, Read(new ChunkedStream(table.Bytes, seed, 1 + (table.Bytes.Length / 20)), table.Options).Rows));
            Assert.True(error is null, $"Seed {seed}: {error?.Message}\n{table.Text[..Math.Min(400, table.Text.Length)]}");
        }
    }

    [Fact]
    public void Read_DamagedAtRandom_GivesRowsOrAnInputError_HoweverItIsChunked()
    {
        var refused = 0;
        for (var seed = 0; seed < 600; seed++)
        {
            var table = new RandomTable(seed, mostRows: 25);
            var bytes = Damage(seed % 4 == 0 ? table.Bytes : Encoding.UTF8.GetBytes(table.Text), new Random(seed));
            var options = seed % 3 == 0 ? new ReadOptions() : table.Options;
            var whole = Describe(seed, new MemoryStream(bytes), options);
            Assert.True(whole == Describe(seed, new ChunkedStream(bytes, seed, 1 + (bytes.Length / 20)), options), $"Seed {seed}: {whole}");
            refused += whole.StartsWith("refused", StringComparison.Ordinal) ? 1 : 0;
        }

        Assert.InRange(refused, 60, 540);
    }

    [Fact]
    public void Read_PlainRowsAmongOddOnes_IsTheSameOnTheFastPathAndOffIt()
    {
        string[] odd =
        [
            "", "# 1,2", "a,", "b, 7", "c,\"8\"", "d,1,2", "e", "total,5", "f,1e3", "g,-0.5 ", "h,NaN", "k,value", "\"i,\n\",9", "-,4",
            "j,x", "l,1..2", "---,3", "-3,3",
        ];
        for (var seed = 0; seed < 40; seed++)
        {
            var random = new Random(seed);
            var text = "k,value\n" + string.Concat(Enumerable.Range(0, 400).Select(i =>
                (random.Next(8) == 0
                    ? odd[random.Next(odd.Length)]
                    : FormattableString.Invariant($"{(seed % 2 == 0 ? i : "m")},{Math.Round(random.NextDouble() * 100, i / 40)}"))
                + (random.Next(4) switch { 0 => "\r\n", 1 => "\r", _ => "\n" })));

            // Reading the value as the state too keeps every row off the fast path.
            var (fast, slow) = (Read(text), Read(text, new() { CutOn = "value" }));
            Assert.Equal(slow.Values, fast.Values);
            Assert.Equal(slow.Warnings, fast.Warnings);
        }
    }

    private static string Describe(int seed, Stream stream, ReadOptions options)
    {
        try
        {
            var read = Read(stream, options);
            return string.Join('\n', read.Rows.Select(row => row.ToString()).Concat(read.Warnings));
        }
        catch (InputException e)
        {
            return e.InnerException is InvalidDataException ? "refused: gzip" : $"refused: {e.Message}";
        }
        catch (Exception e)
        {
            throw new InvalidOperationException($"Seed {seed}", e);
        }
    }

    private static byte[] Damage(byte[] whole, Random random)
    {
        var bytes = whole.ToList();
        for (var edits = random.Next(1, 5); edits > 0 && bytes.Count > 0; edits--)
        {
            var at = random.Next(random.Next(3) == 0 ? Math.Min(40, bytes.Count) : bytes.Count);
            var length = random.Next(1, Math.Min(30, bytes.Count - at) + 1);
            switch (random.Next(5))
            {
                case 0:
                    bytes[at] = (byte)random.Next(256);
                    break;
                case 1:
                    bytes.Insert(at, "\"\n\r,;\t |{}[]:.-e#\\\0"u8[random.Next(19)]);
                    break;
                case 2:
                    bytes.RemoveRange(at, length);
                    break;
                case 3:
                    bytes.InsertRange(random.Next(bytes.Count), bytes.GetRange(at, length));
                    break;
                default:
                    bytes.RemoveRange(at, bytes.Count - at);
                    break;
            }
        }

        return [.. bytes];
    }
}
