using System.IO.Compression;
using System.Text;

namespace Regen.Connectors.Tests.Reading;

/// <summary>All that a read gave.</summary>
internal sealed record Outcome(List<Measurement> Rows, List<string> Warnings, string Column, string? Unit, long Skipped)
{
    public double[] Values => [.. Rows.Select(row => row.Observation.Value)];

    public string[] Series => [.. Rows.Select(row => row.Series)];

    public DateTimeOffset[] Times => [.. Rows.Select(row => row.Observation.Time!.Value)];
}

/// <summary>Reads test inputs.</summary>
internal static class Input
{
    public static Outcome Read(Stream stream, ReadOptions? options = null)
    {
        using var reader = MeasurementReader.Open(stream, options);
        return Drain(reader);
    }

    /// <summary>Reads the bytes whole and a few at a time, which must give the same.</summary>
    public static Outcome Read(byte[] bytes, ReadOptions? options = null)
    {
        var whole = Read(new MemoryStream(bytes), options);
        var dripped = Read(new ChunkedStream(bytes, seed: bytes.Length, largest: bytes.Length < 2000 ? 3 : bytes.Length / 20), options);
        Assert.Equal(whole.Rows, dripped.Rows);
        Assert.Equal(whole.Warnings, dripped.Warnings);
        return whole;
    }

    public static Outcome Read(string text, ReadOptions? options = null) => Read(Encoding.UTF8.GetBytes(text), options);

    public static string Refusal(string text, ReadOptions? options = null) =>
        Assert.Throws<InputException>(() => Read(text, options)).Message;

    public static Outcome Drain(MeasurementReader reader)
    {
        var warnings = new List<string>();
        reader.Warning += warnings.Add;
        var rows = reader.ReadAll(TestContext.Current.CancellationToken).ToList();
        return new Outcome(rows, warnings, reader.Column, reader.Unit, reader.Skipped);
    }

    public static string Lines(int count, Func<int, FormattableString> line) =>
        string.Concat(Enumerable.Range(0, count).Select(i => FormattableString.Invariant(line(i)) + "\n"));

    public static byte[] Gzip(byte[] bytes)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(bytes);
        }

        return packed.ToArray();
    }

    /// <summary>A pipe that delivers its bytes in pieces of random size.</summary>
    public sealed class ChunkedStream(byte[] bytes, int seed, int largest) : ForwardStream
    {
        private readonly Random _random = new(seed);
        private int _at;

        public override int Read(Span<byte> buffer)
        {
            // Letting the reader catch up keeps the pieces from being joined before it sees them.
            Thread.SpinWait(50);
            var count = Math.Min(Math.Min(buffer.Length, bytes.Length - _at), _random.Next(1, largest + 1));
            bytes.AsSpan(_at, count).CopyTo(buffer);
            _at += count;
            return count;
        }
    }

    /// <summary>A pipe that starts one way and then repeats itself for ever.</summary>
    public sealed class EndlessStream(byte[] start, byte[] repeated) : ForwardStream
    {
        private long _at;

        public long Served => Interlocked.Read(ref _at);

        public override int Read(Span<byte> buffer)
        {
            var rest = _at < start.Length ? start.AsSpan((int)_at) : repeated.AsSpan((int)((_at - start.Length) % repeated.Length));
            var count = Math.Min(rest.Length, buffer.Length);
            rest[..count].CopyTo(buffer);
            Interlocked.Add(ref _at, count);
            return count;
        }
    }
}
