using Regen.Streaming;

namespace Regen.Connectors.Notifications;

/// <summary>Sends a made-up alert, so that nobody first tries their pager in an incident.</summary>
internal static class TestMessage
{
    /// <summary>Makes one attempt at each event. Returns null if the receiver took them all.</summary>
    public static async Task<Failure?> SendAsync(Receiver receiver, TimeProvider clock, CancellationToken cancel = default)
    {
        var now = clock.GetUtcNow();
        var fired = new SeriesEvent
        {
            Kind = SeriesEventKind.Fired,
            Id = Guid.NewGuid().ToString("N")[..8],
            Series = "regen-test",
            Rule = "test",
            Time = now,
            Since = now,
            Reason = "This is a test of regen's notifications. Nothing is wrong.",
        };
        Task<Failure?> Send(SeriesEvent news) => receiver.AttemptAsync([new Notice(news, now)], clock, cancel);

        // Alertmanager would tell nobody of an alert that ended at once. It resolves one that is not repeated.
        return await Send(fired).ConfigureAwait(false) ?? (receiver.Repeat is not null
            ? null
            : await Send(fired with { Kind = SeriesEventKind.Cleared, Reason = "The test is over." }).ConfigureAwait(false));
    }
}
