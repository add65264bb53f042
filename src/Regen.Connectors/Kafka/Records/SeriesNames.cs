using System.Buffers;
using System.Text.Unicode;

namespace Regen.Connectors.Kafka;

/// <summary>
/// Turns keys into names without allocating. A key that is not text is named in hexadecimal, so that no two are confused.
/// </summary>
internal sealed class SeriesNames
{
    private char[] _name = new char[128];

    /// <summary>Valid until the next call.</summary>
    public ReadOnlySpan<char> Of(ReadOnlySpan<byte> key)
    {
        var longest = 2 + (2 * key.Length);
        if (_name.Length < longest)
        {
            _name = new char[longest];
        }

        // Small binary integers are valid UTF-8, but start with zero bytes.
        if (key is not [0, ..] && Utf8.ToUtf16(key, _name, out _, out var length, replaceInvalidSequences: false) == OperationStatus.Done)
        {
            return _name.AsSpan(0, length);
        }

        "0x".CopyTo(_name);
        Convert.TryToHexStringLower(key, _name.AsSpan(2), out _);
        return _name.AsSpan(0, longest);
    }
}
