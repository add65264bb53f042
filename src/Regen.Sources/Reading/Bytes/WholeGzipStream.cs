using System.IO.Compression;

namespace Regen.Connectors;

/// <summary>
/// Decompresses gzip and fails if it is cut short, which <see cref="GZipStream"/> passes over in silence. When the input
/// ends, one more member of known content is fed in: it comes out intact only if the input ended between members.
/// </summary>
internal sealed class WholeGzipStream : ForwardStream
{
    private readonly Feed _feed;
    private readonly GZipStream _gzip;
    private bool _ended;

    public WholeGzipStream(Stream compressed)
    {
        _feed = new Feed(compressed);
        _gzip = new GZipStream(_feed, CompressionMode.Decompress);
    }

    private static ReadOnlySpan<byte> Marker => "whole"u8;

    public override int Read(Span<byte> buffer)
    {
        try
        {
            var count = _ended ? 0 : _gzip.Read(buffer);
            if (_feed.Extra is null || _ended)
            {
                return count;
            }

            var rest = new byte[Marker.Length + 1];
            var more = _gzip.ReadAtLeast(rest, rest.Length, throwOnEndOfStream: false);
            _ended = Marker.StartsWith(buffer[..count]) && Marker[count..].SequenceEqual(rest.AsSpan(0, more));
            return _ended ? 0 : throw new InvalidDataException();
        }
        catch (InvalidDataException e)
        {
            throw new InputException(
                $"The gzip data is {(_feed.Extra is null ? "damaged" : "cut short")}. Copy or compress the file again.", e);
        }
    }

    protected override void Dispose(bool disposing)
    {
        _gzip.Dispose();
        base.Dispose(disposing);
    }

    private sealed class Feed(Stream compressed) : ForwardStream
    {
        /// <summary>The added member, once the input has ended.</summary>
        public MemoryStream? Extra { get; private set; }

        public override int Read(Span<byte> buffer)
        {
            if (Extra is null)
            {
                if (compressed.Read(buffer) is > 0 and var count)
                {
                    return count;
                }

                Extra = new MemoryStream();
                using (var gzip = new GZipStream(Extra, CompressionLevel.NoCompression, leaveOpen: true))
                {
                    gzip.Write(Marker);
                }

                Extra.Position = 0;
            }

            return Extra.Read(buffer);
        }
    }
}
