using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Regen.Streaming;

/// <summary>An event as JSON, the same for the tool, the routes and the notifications.</summary>
internal static class EventJson
{
    /// <summary>One line. It leaves <c>&gt;</c> as it is, so it must not be put into a page unescaped.</summary>
    public static string ToLine(SeriesEvent news)
    {
        using var bytes = new MemoryStream();
        using (var json = new Utf8JsonWriter(bytes, new JsonWriterOptions { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            Write(json, news);
        }

        return Encoding.UTF8.GetString(bytes.ToArray());
    }

    public static void Write(Utf8JsonWriter json, SeriesEvent news)
    {
        json.WriteStartObject();
        WriteFields(json, news);
        json.WriteEndObject();
    }

    public static void WriteFields(Utf8JsonWriter json, SeriesEvent news)
    {
        json.WriteString("event", Names.Of(news.Kind));
        json.WriteString("id", news.Id);
        json.WriteString("series", news.Series);
        json.WriteStartObject("labels");
        foreach ((string name, string value) in news.Labels)
        {
            json.WriteString(name, value);
        }

        json.WriteEndObject();
        json.WriteString("rule", news.Rule);
        WriteTime(json, "time", news.Time);
        WriteTime(json, "since", news.Since);
        json.WriteNumber("seen", news.Seen);
        if (Numbers.Known(news.Value) is { } number)
        {
            json.WriteNumber("value", number);
        }
        else
        {
            json.WriteNull("value");
        }

        json.WriteString("unit", news.Unit);
        json.WriteString("reason", news.Reason);
        if (news.Topic is { } topic)
        {
            json.WriteString("topic", topic);
        }

        if (news.Partition is { } partition)
        {
            json.WriteNumber("partition", partition);
        }
    }

    private static void WriteTime(Utf8JsonWriter json, string name, DateTimeOffset? time)
    {
        if (time is { } known)
        {
            json.WriteString(name, known.UtcDateTime);
        }
        else
        {
            json.WriteNull(name);
        }
    }
}
