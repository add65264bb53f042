using System.Text;

namespace Regen.Connectors;

/// <summary>The text of an input as UTF-8 without a byte-order mark, through any gzip and from any encoding.</summary>
internal sealed class DecodedStream(RawStream raw, Encoding? encoding) : ForwardStream
{
    private Stream? _text;
    private PeekStream? _plain;
    private WholeGzipStream? _gzip;

    public override int Read(Span<byte> buffer) => (_text ??= Open()).Read(buffer);

    /// <summary>Passes over this much text: by seeking if the file holds it as it is, else by reading.</summary>
    public void Skip(long count)
    {
        _text ??= Open();
        if (_plain is not null)
        {
            raw.Skip(count - _plain.Drop(count));
            return;
        }

        var scratch = new byte[1 << 16];
        while (count > 0 && Read(scratch.AsSpan(0, (int)Math.Min(count, scratch.Length))) is > 0 and var read)
        {
            count -= read;
        }
    }

    protected override void Dispose(bool disposing)
    {
        _gzip?.Dispose();
        _plain?.Dispose();
        _text?.Dispose();
        base.Dispose(disposing);
    }

    private static Encoding? FindWideEncoding(PeekStream bytes) =>
        bytes.Skip([0xFF, 0xFE, 0, 0]) ? Encoding.UTF32
        : bytes.Skip([0, 0, 0xFE, 0xFF]) ? new UTF32Encoding(bigEndian: true, byteOrderMark: false)
        : bytes.Skip([0xFF, 0xFE]) ? Encoding.Unicode
        : bytes.Skip([0xFE, 0xFF]) ? Encoding.BigEndianUnicode
        : bytes.At(0) > 0 && bytes.At(1) == 0 && bytes.At(2) > 0 && bytes.At(3) == 0 ? Encoding.Unicode
        : bytes.At(0) == 0 && bytes.At(1) > 0 && bytes.At(2) == 0 ? Encoding.BigEndianUnicode
        : null;

    private static void RefuseBinary(PeekStream bytes)
    {
        var advice = bytes.StartsWith("PK\u0003\u0004"u8) ? "a zip archive or a workbook. Unpack it, or save the sheet as CSV"
            : bytes.StartsWith([0xD0, 0xCF, 0x11, 0xE0]) ? "a workbook. Save the sheet as CSV"
            : bytes.StartsWith("PAR1\u0015"u8) ? "a Parquet file. Export it as CSV"
            : bytes.StartsWith([0x28, 0xB5, 0x2F, 0xFD]) ? "compressed with zstd. Pipe it through zstdcat"
            : bytes.StartsWith([0xFD, 0x37, 0x7A, 0x58]) ? "compressed with xz. Pipe it through xzcat"
            : bytes.StartsWith("BZh91AY"u8) ? "compressed with bzip2. Pipe it through bzcat"
            : null;
        if (advice is not null)
        {
            throw new InputException($"The input is not text: it is {advice}.");
        }
    }

    private Stream Open()
    {
        var bytes = new PeekStream(raw);
        if (bytes.StartsWith([0x1F, 0x8B]))
        {
            _gzip = new WholeGzipStream(bytes);
            bytes = new PeekStream(_gzip);
        }

        RefuseBinary(bytes);
        var source = bytes.Skip([0xEF, 0xBB, 0xBF]) ? null : FindWideEncoding(bytes) ?? encoding;
        if (source is not (null or UTF8Encoding))
        {
            return Encoding.CreateTranscodingStream(bytes, source, Encoding.UTF8);
        }

        _plain = _gzip is null ? bytes : null;
        return bytes;
    }
}
