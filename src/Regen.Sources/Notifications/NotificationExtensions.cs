using Regen.Connectors.Notifications;
using Regen.Streaming;

namespace Regen.Connectors;

/// <summary>Tells webhooks, Alertmanagers and commands of a pipeline's alerts.</summary>
public static class NotificationExtensions
{
    /// <summary>
    /// Tells the receivers of each alert that fires or clears, until the pipeline ends. They never hold it up, except that its
    /// completion waits up to 20 s for the last deliveries. What is undelivered is kept in its checkpoint, and failures go to its log.
    /// </summary>
    /// <exception cref="ArgumentException">A URL or a command is not valid.</exception>
    /// <exception cref="InvalidOperationException">The pipeline already sends notifications.</exception>
    public static void Notify(this IntervalPipeline pipeline, NotificationOptions options)
    {
        ArgumentNullException.ThrowIfNull(pipeline);
        var (receivers, run) = (ReceiversOf(options), pipeline.Run);
        if (run.Parts.OfType<Notifier>().Any())
        {
            throw new InvalidOperationException("The pipeline already sends notifications. List every receiver in one call.");
        }

        // Receivers live in real time, whatever clock the pipeline has.
        var notifier = new Notifier(receivers, run.Health, run.Log, TimeProvider.System);
        pipeline.Attach(notifier);
        pipeline.Completion.ContinueWith(_ => notifier.Dispose(), TaskScheduler.Default);
    }

    /// <summary>Sends a made-up alert to each receiver, once.</summary>
    /// <returns>A sentence for each receiver that did not take it; none if all did.</returns>
    /// <exception cref="ArgumentException">A URL or a command is not valid.</exception>
    public static async Task<IReadOnlyList<string>> SendTestAsync(
        this NotificationOptions options, CancellationToken cancellationToken = default)
    {
        List<string> failures = [];
        foreach (var receiver in ReceiversOf(options))
        {
            if (await TestMessage.SendAsync(receiver, TimeProvider.System, cancellationToken).ConfigureAwait(false) is { } failure)
            {
                failures.Add($"The {receiver.Name} {failure.Reason}.{failure.Quotation}");
            }
        }

        return failures;
    }

    private static Receiver[] ReceiversOf(NotificationOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        return Receiver.AllOf(options, (option, problem) => new ArgumentException($"{option}: {problem}", nameof(options)));
    }
}
