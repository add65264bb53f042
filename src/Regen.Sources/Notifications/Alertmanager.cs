using System.Globalization;
using System.Text.Json;
using Regen.Streaming;

namespace Regen.Connectors.Notifications;

/// <summary>
/// Posts to Alertmanager's v2 API: https://prometheus.io/docs/alerting/latest/alerts_api/. Alertmanager tells alerts apart by their
/// labels, forgets them when it restarts, and resolves one whose <c>endsAt</c> has passed. So an alert is repeated while it fires.
/// </summary>
internal sealed class Alertmanager(string name, string url) : Receiver(name)
{
    /// <summary>The name that monitoring/alerts.yml gives the same alert, so that one route serves both.</summary>
    public const string AlertName = "RegenAlertFiring";

    private const string Api = "/api/v2/alerts";

    // Long enough that a restart of ours resolves nothing.
    private static readonly TimeSpan Lease = TimeSpan.FromMinutes(5);

    private readonly Uri _alerts = WithApi(HttpPost.Address(url));

    public override TimeSpan? Repeat => TimeSpan.FromSeconds(15);

    public override Task<Failure?> SendAsync(IReadOnlyList<Notice> notices, DateTimeOffset now, CancellationToken cancel) =>
        HttpPost.SendAsync(_alerts, json =>
        {
            json.WriteStartArray();
            foreach (var notice in notices)
            {
                Write(json, notice, now);
            }

            json.WriteEndArray();
        }, now, cancel);

    private static Uri WithApi(Uri address)
    {
        var path = address.AbsolutePath.TrimEnd('/');
        return new UriBuilder(address) { Path = path.EndsWith(Api, StringComparison.Ordinal) ? path : path + Api }.Uri;
    }

    private static void Write(Utf8JsonWriter json, Notice notice, DateTimeOffset now)
    {
        json.WriteStartObject();
        json.WriteStartObject("labels");
        foreach (var (label, value) in Labels(notice))
        {
            json.WriteString(label, value);
        }

        json.WriteEndObject();
        json.WriteStartObject("annotations");
        json.WriteString("summary", MetricLabels.Spelled($"{notice.Series.Name}: {notice.Rule}"));
        json.WriteString("description", notice.Reason);
        json.WriteString("id", notice.Id);
        json.WriteEndObject();

        // The data's clock may be ahead of ours, and an alert that ends before it starts is refused.
        var end = notice.IsFiring ? now + Lease : now;
        var start = new[] { notice.Since ?? notice.MadeAt, notice.MadeAt, now }.Min();
        json.WriteString("startsAt", start.UtcDateTime);
        json.WriteString("endsAt", end.UtcDateTime);
        json.WriteEndObject();
    }

    private static IEnumerable<(string Name, string Value)> Labels(Notice notice)
    {
        var series = notice.Series;
        (string, string?)[] ours =
        [
            ("alertname", AlertName), ("series", series.Name), ("rule", notice.Rule), ("topic", series.Topic),
            ("partition", series.Partition?.ToString(CultureInfo.InvariantCulture)),
        ];

        // To Alertmanager, an empty value is no label.
        return MetricLabels.Of(ours, series.Labels).Where(label => label.Value.Length > 0)
            .Select(label => (MetricLabels.ForPrometheus(label.Key), label.Value));
    }
}
