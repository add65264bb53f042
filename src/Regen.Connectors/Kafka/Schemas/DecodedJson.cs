using System.Buffers;
using System.Globalization;
using System.Numerics;
using System.Text;
using System.Text.Json;
using Regen.Streaming;

namespace Regen.Connectors.Kafka;

/// <summary>
/// The JSON that a binary record is turned into, so that its fields are named and read as any other record's.
/// A few bytes can stand for an endless list, so it is bounded in depth, and at 16 times the limit on a record.
/// </summary>
internal sealed class DecodedJson(ReadOptions options)
{
    private const int MostExpansion = 16;
    private const int LongestDecimal = 64;

    private readonly ArrayBufferWriter<byte> _buffer = new();

    public Utf8JsonWriter Writer => field ??= new(_buffer, ResultJson.Readable with { SkipValidation = true, MaxDepth = int.MaxValue });

    /// <summary>Valid until the next call.</summary>
    /// <exception cref="InvalidDataException">The bytes do not fit the schema, or the limits.</exception>
    public ReadOnlySpan<byte> Of(ReadOnlySpan<byte> payload, IRecordSchema schema)
    {
        _buffer.ResetWrittenCount();
        Writer.Reset();
        schema.Decode(payload, this);
        Writer.Flush();
        return _buffer.WrittenSpan;
    }

    /// <summary>To be called before each value.</summary>
    public void CheckLimits()
    {
        if (Writer.CurrentDepth > options.MaxJsonDepth)
        {
            throw new InvalidDataException($"it is nested more than {Excerpt.Count(options.MaxJsonDepth)} deep");
        }

        if (Writer.BytesCommitted + Writer.BytesPending > (long)MostExpansion * options.MaxLineBytes)
        {
            throw new InvalidDataException($"as JSON it is over {MostExpansion} times ReadOptions.MaxLineBytes");
        }
    }

    public void Number(double value)
    {
        if (double.IsFinite(value))
        {
            Writer.WriteNumberValue(value);
        }
        else
        {
            Writer.WriteNullValue();
        }
    }

    /// <summary>With the digits that the producer would have written as text: 0.1, not 0.10000000149.</summary>
    public void Number(float value) => Number(double.Parse(value.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture));

    /// <summary>A big-endian integer in two's complement, with so many of its digits after the point.</summary>
    public void Decimal(ReadOnlySpan<byte> unscaled, int scale) => Number(
        unscaled.Length > LongestDecimal
            ? double.NaN
            : double.Parse(
                FormattableString.Invariant($"{new BigInteger(unscaled, isBigEndian: true)}e{-(long)scale}"),
                CultureInfo.InvariantCulture));

    public void Text(ReadOnlySpan<byte> utf8) => Writer.WriteStringValue(Encoding.UTF8.GetString(utf8));

    /// <summary>A time, in ticks of 100 ns since 1970. One that no calendar holds is missing.</summary>
    public void Time(Int128 ticks)
    {
        ticks += DateTime.UnixEpoch.Ticks;
        if (ticks >= 0 && ticks <= DateTime.MaxValue.Ticks)
        {
            Writer.WriteStringValue(new DateTime((long)ticks, DateTimeKind.Utc));
        }
        else
        {
            Writer.WriteNullValue();
        }
    }
}
