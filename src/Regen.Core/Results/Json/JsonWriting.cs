using System.Buffers;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Regen.Json;

/// <summary>How the kinds of field that results, comparisons and events share are written.</summary>
internal static class JsonWriting
{
    /// <summary>
    /// Leaves <c>mean&gt;5</c> and non-English keys readable. Control characters are still escaped,
    /// but markup is not, so this is no way to write JSON into an HTML page.
    /// </summary>
    public static JsonWriterOptions Readable => new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    /// <summary>One value, with no line break in it.</summary>
    public static byte[] ToUtf8<T>(T value, Action<Utf8JsonWriter, T> write)
    {
        var buffer = new ArrayBufferWriter<byte>(512);
        using (var json = new Utf8JsonWriter(buffer, Readable))
        {
            write(json, value);
        }

        return buffer.WrittenSpan.ToArray();
    }

    /// <summary>Whether two values are written alike, and so say the same to anyone outside the library.</summary>
    public static bool AreAlike<T>(T first, T? second, Action<Utf8JsonWriter, T> write)
        where T : class =>
        ReferenceEquals(first, second) || (second is not null && ToUtf8(first, write).AsSpan().SequenceEqual(ToUtf8(second, write)));

    /// <summary>JSON has no NaN or infinity, and a number that overflowed is as unknown as one that is missing.</summary>
    public static void WriteNumberOrNull(this Utf8JsonWriter json, string name, double? value)
    {
        if (value is { } number && double.IsFinite(number))
        {
            json.WriteNumber(name, number + 0.0); // The sum turns -0 into 0.
        }
        else
        {
            json.WriteNull(name);
        }
    }

    public static void WriteIfKnown(this Utf8JsonWriter json, string name, long? value)
    {
        if (value is { } count)
        {
            json.WriteNumber(name, count);
        }
    }

    public static void WriteIfKnown(this Utf8JsonWriter json, string name, double? value)
    {
        if (Numbers.Known(value) is { } number)
        {
            json.WriteNumber(name, number);
        }
    }

    public static void WriteIfKnown(this Utf8JsonWriter json, string name, string? value)
    {
        if (value is not null)
        {
            json.WriteString(name, value);
        }
    }

    public static void WriteIfKnown(this Utf8JsonWriter json, string name, DateTimeOffset? value)
    {
        if (value is { } time)
        {
            json.WriteString(name, time.UtcDateTime);
        }
    }

    public static void WriteList<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<Utf8JsonWriter, T> write)
    {
        json.WriteStartArray(name);
        foreach (T item in items)
        {
            write(json, item);
        }

        json.WriteEndArray();
    }

    public static void WriteLabels(this Utf8JsonWriter json, IReadOnlyDictionary<string, string> labels)
    {
        json.WriteStartObject("labels");
        foreach ((string name, string value) in labels)
        {
            json.WriteString(name, value);
        }

        json.WriteEndObject();
    }
}
