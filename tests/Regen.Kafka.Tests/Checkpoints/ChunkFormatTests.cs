using System.Text;

namespace Regen.Kafka.Tests;

public class ChunkFormatTests
{
    private static readonly CheckpointOwner Owner = new("team a/ü", "orders.v2", 3);
    private static readonly CheckpointWrite Write = new(12345, Guid.Parse("00112233445566778899aabbccddeeff"));
    private static readonly byte[] State = [.. "Nobody inspects the spammish repetition"u8];

    // A key and a value in hexadecimal on each line, laid out independently from the format's description.
    // The state is a text whose XXH64 is widely published: fbcea83c8a378bf1.
    private static string[] Version1 => File.ReadAllLines(Path.Combine(AppContext.BaseDirectory, "Fixtures", "chunks-v1.txt"));

    [Fact]
    public void Version1_StillLoads()
    {
        var ledger = new CheckpointLedger(Owner, 0);
        foreach (var parts in Version1.Select(line => line.Split(' ')))
        {
            var key = ChunkKey.Parse(Encoding.UTF8.GetBytes(parts[0])).Value;
            Assert.Equal((Owner, Write), (key.Owner, key.Write));
            ledger.Read(0, key, Convert.FromHexString(parts[1]));
        }

        var (offset, state) = ledger.TakeNewest(out var torn).Value;
        Assert.Equal((12345, false), (offset, torn));
        Assert.Equal(State, state);
    }

    [Fact]
    public void Version1_IsWhatIsWritten() => Assert.Equal(
        Version1,
        new CheckpointLedger(Owner, 0).Chunks(Write, State, ChunkFormat.HeaderSize + 16)
            .Select(chunk => $"{Encoding.UTF8.GetString(chunk.Key)} {Convert.ToHexStringLower(chunk.Value)}"));

    [Fact]
    public void Join_OfAnySplit_GivesTheCheckpointBack()
    {
        for (var length = 0; length <= State.Length; length++)
        {
            Assert.All(Enumerable.Range(1, 41), room => Assert.Equal(State[..length], ChunkFormat.Join(Split(State[..length], room))));
        }
    }

    [Fact]
    public void Join_WithAChunkMissingShortenedOrAltered_GivesNothing()
    {
        var whole = Split(State, 16);
        foreach (var (index, chunk) in whole)
        {
            Assert.Null(ChunkFormat.Join(whole.Where(other => other.Key != index).ToDictionary()));
            for (var at = 0; at < chunk.Length; at++)
            {
                Assert.Null(ChunkFormat.Join(new Dictionary<int, byte[]>(whole) { [index] = chunk[..at] }));
                byte[] altered = [.. chunk];
                altered[at] ^= 1;
                Assert.Null(ChunkFormat.Join(new Dictionary<int, byte[]>(whole) { [index] = altered }));
            }
        }
    }

    [Fact]
    public void Join_OfANewerVersion_IsRefused()
    {
        var chunks = Split(State, 100);
        chunks[0][4] = 2;

        Assert.Contains("version 2", Assert.Throws<CheckpointException>(() => ChunkFormat.Join(chunks)).Message);
    }

    [Theory]
    [InlineData("")]
    [InlineData("orders")]
    [InlineData("regen/g/t/0/-1/00112233445566778899aabbccddeeff/0")]
    [InlineData("regen/g/t/0/1/not-an-id/0")]
    [InlineData("other/g/t/0/1/00112233445566778899aabbccddeeff/0")]
    public void Key_ThatIsNotOurs_IsIgnored(string key) => Assert.Null(ChunkKey.Parse(Encoding.UTF8.GetBytes(key)));

    private static Dictionary<int, byte[]> Split(byte[] state, int room) =>
        ChunkFormat.Split(state, ChunkFormat.HeaderSize + room).Index().ToDictionary();
}
