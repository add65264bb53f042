using System.Text;
using System.Text.Json;
using Regen.State;
using Regen.Streaming;

namespace Regen.Connectors.Notifications;

/// <summary>
/// An event on its way to the receivers. It is kept as its JSON, so that a repeat after a restart is the same to the byte.
/// </summary>
internal sealed class Notice
{
    /// <param name="news">The event.</param>
    /// <param name="madeAt">The time on this machine, whatever the data's timestamps say.</param>
    public Notice(SeriesEvent news, DateTimeOffset madeAt)
        : this(Encoding.UTF8.GetBytes(EventJson.ToLine(news)), madeAt)
    {
    }

    private Notice(byte[] json, DateTimeOffset madeAt)
    {
        (Json, MadeAt) = (json, madeAt);
        var fields = JsonElement.Parse(json);
        string? Text(string name) => fields.TryGetProperty(name, out var text) ? text.GetString() : null;

        (IsFiring, Id, Rule, Reason) = (Text("event") == "fired", Text("id") ?? "", Text("rule") ?? "", Text("reason") ?? "");
        Since = Text("since") is null ? null : fields.GetProperty("since").GetDateTimeOffset();
        Series = new SeriesIdentity(Text("series") ?? "")
        {
            Labels = fields.GetProperty("labels").EnumerateObject().DistinctBy(label => label.Name)
                .ToDictionary(label => label.Name, label => label.Value.ToString()),
            Topic = Text("topic"),
            Partition = fields.TryGetProperty("partition", out var partition) ? partition.GetInt32() : null,
        };
    }

    /// <summary>The event as one line, without a line feed.</summary>
    public byte[] Json { get; }

    public SeriesIdentity Series { get; }

    public DateTimeOffset MadeAt { get; }

    public bool IsFiring { get; }

    public string Id { get; }

    public string Rule { get; }

    public string Reason { get; }

    public DateTimeOffset? Since { get; }

    /// <summary>The events of one alert must arrive in their order.</summary>
    public (SeriesIdentity Series, string Rule) Alert => (Series, Rule);

    public static void WriteAll(StateWriter writer, int tag, IEnumerable<Notice> notices)
    {
        foreach (var notice in notices)
        {
            using var section = writer.Open(tag);
            writer.Write(1, notice.Json);
            writer.Write(2, notice.MadeAt.UtcTicks);
        }
    }

    public static List<Notice> ReadAll(StateReader reader, int tag)
    {
        List<Notice> notices = [];
        for (var left = reader.CountOf(tag); left > 0; left--)
        {
            using var section = reader.Open(tag);
            notices.Add(new Notice(reader.ReadBytes(1), new DateTimeOffset(reader.ReadInt64(2), TimeSpan.Zero)));
        }

        return notices;
    }
}
