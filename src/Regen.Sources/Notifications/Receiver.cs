using Regen.Streaming;

namespace Regen.Connectors.Notifications;

/// <summary>One way to tell someone. It makes single attempts; its <see cref="Courier"/> queues and retries.</summary>
/// <param name="name">What messages and checkpoints call it, such as <c>webhook 2</c>. It is never the URL or the command.</param>
internal abstract class Receiver(string name)
{
    public string Name => name;

    /// <summary>How long one attempt may take.</summary>
    public virtual TimeSpan Patience { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>A message holds events up to this many bytes of JSON, and always at least one.</summary>
    public virtual int MostBytes => 200_000;

    /// <summary>How long to wait for more events once the first has come.</summary>
    public virtual TimeSpan Gathering => TimeSpan.Zero;

    /// <summary>How often to send again the alerts that still fire; null for never.</summary>
    public virtual TimeSpan? Repeat => null;

    /// <param name="options">Whom to tell.</param>
    /// <param name="refusal">Makes the exception for a URL or a command that is not valid, from the option's name and the problem.</param>
    public static Receiver[] AllOf(NotificationOptions options, Func<string, string, Exception> refusal)
    {
        return
        [
            .. Each(options.Notify, nameof(options.Notify), "webhook", (name, url) => new Webhook(name, url)),
            .. Each(options.Alertmanager, nameof(options.Alertmanager), "Alertmanager", (name, url) => new Alertmanager(name, url)),
            .. Each(options.OnAlert, nameof(options.OnAlert), "alert command", (name, command) => new AlertCommand(name, command)),
        ];

        Receiver[] Each(IReadOnlyList<string> given, string option, string kind, Func<string, string, Receiver> make)
        {
            try
            {
                return [.. given.Select((text, index) => make(index == 0 ? kind : $"{kind} {Excerpt.Count(index + 1)}", text))];
            }
            catch (FormatException e)
            {
                throw refusal(option, e.Message);
            }
        }
    }

    /// <summary>The pause after a message of so many events.</summary>
    public virtual TimeSpan RestAfter(int events) => TimeSpan.Zero;

    /// <summary>Returns null if the message was taken.</summary>
    public abstract Task<Failure?> SendAsync(IReadOnlyList<Notice> notices, DateTimeOffset now, CancellationToken cancel);

    /// <summary>Like <see cref="SendAsync"/>, but an exception, or running out of <see cref="Patience"/>, is a failure too.</summary>
    public async Task<Failure?> AttemptAsync(IReadOnlyList<Notice> notices, TimeProvider clock, CancellationToken cancel)
    {
        using var timeout = new CancellationTokenSource(Patience, clock);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(timeout.Token, cancel);
        try
        {
            return await SendAsync(notices, clock.GetUtcNow(), either.Token).ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (!cancel.IsCancellationRequested)
        {
            return new Failure(FormattableString.Invariant($"did not finish within {Patience.TotalSeconds} s")) { MayBeOfEvents = true };
        }
        catch (Exception e) when (e is not OperationCanceledException)
        {
            // Whatever went wrong, the events must be tried again. The exception's message may quote the URL.
            return new Failure($"could not be told ({e.GetType().Name})") { MayBeOfEvents = true };
        }
    }
}

/// <summary>Why an attempt failed.</summary>
/// <param name="Reason">Words that follow the receiver's name. They hold nothing of its URL.</param>
internal sealed record Failure(string Reason)
{
    /// <summary>What a command wrote to its standard error. It is for the log alone, since it may quote a secret.</summary>
    public string Said { get; init; } = "";

    /// <summary>A sentence that quotes it, with a space before it; or nothing.</summary>
    public string Quotation => Said.Length > 0 ? $" It said: {SafeText.Of(Said)}" : "";

    /// <summary>How long the receiver asked to be left alone.</summary>
    public TimeSpan? RetryAfter { get; init; }

    /// <summary>Whether the events themselves may be the cause, so that others should not wait behind them.</summary>
    public bool MayBeOfEvents { get; init; }
}
