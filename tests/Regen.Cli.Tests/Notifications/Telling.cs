using System.Collections.Concurrent;
using Regen.Connectors.Notifications;
using Regen.Streaming;

namespace Regen.Cli.Tests.Notifications;

/// <summary>A notifier with its health and its log, to which a test announces made-up events.</summary>
internal sealed class Telling : IDisposable
{
    private readonly ConcurrentQueue<string> _log = new();

    public Telling(NotificationOptions options, bool caughtUp = true)
    {
        var log = new RunLog(_log.Enqueue, _log.Enqueue, TimeProvider.System);
        Notifier = new Notifier(Receiver.AllOf(options, (_, problem) => new ArgumentException(problem)), Health, log, TimeProvider.System);
        if (caughtUp)
        {
            Notifier.CaughtUp();
        }
    }

    public Telling(Hook hook, bool caughtUp = true)
        : this(new NotificationOptions { Notify = [hook.Url] }, caughtUp)
    {
    }

    public Notifier Notifier { get; }

    public RunHealth Health { get; } = new();

    public string Log => string.Join('\n', _log);

    public static SeriesEvent Fired(string series) =>
        new() { Kind = SeriesEventKind.Fired, Id = $"id-{series}", Series = series, Rule = "mean>5", Reason = "The mean is 9." };

    public static SeriesEvent Cleared(string series) => Fired(series) with { Kind = SeriesEventKind.Cleared };

    public void Announce(params IEnumerable<SeriesEvent> events) => events.ToList().ForEach(Notifier.Announce);

    public void AwaitDelivery() => Wait.Until(() => Health.NotificationsWaiting() == 0 && Health.Problem is null, () => Log);

    public void AwaitFailure() => Wait.Until(() => Health.Problem is not null, () => Log);

    public void Dispose() => Notifier.Dispose();
}
