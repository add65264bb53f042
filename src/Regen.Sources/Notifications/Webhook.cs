namespace Regen.Connectors.Notifications;

/// <summary>Posts a text for people and the events for programs. Events that come close together share a message.</summary>
internal sealed class Webhook(string name, string url) : Receiver(name)
{
    private readonly Uri _address = HttpPost.Address(url);

    public override TimeSpan Gathering => TimeSpan.FromSeconds(1);

    // A lone event is soon followed by the next. In a storm, a chat gets four messages a minute.
    public override TimeSpan RestAfter(int events) => TimeSpan.FromSeconds(Math.Min(events, 15));

    public override Task<Failure?> SendAsync(IReadOnlyList<Notice> notices, DateTimeOffset now, CancellationToken cancel) =>
        HttpPost.SendAsync(_address, json =>
        {
            json.WriteStartObject();
            json.WriteString("text", ChatText.Of(notices));
            json.WriteStartArray("events");
            foreach (var notice in notices)
            {
                json.WriteRawValue(notice.Json, skipInputValidation: true);
            }

            json.WriteEndArray();
            json.WriteEndObject();
        }, now, cancel);
}
