using System.Threading.Channels;
using Polly;
using Polly.Retry;
using Regen.Streaming;

namespace Regen.Connectors.Notifications;

/// <summary>
/// Takes events to one receiver in the background, and keeps trying until it has them. Nobody waits for it but at the end.
/// </summary>
internal sealed class Courier : IDisposable
{
    private static readonly TimeSpan FirstRetry = TimeSpan.FromSeconds(0.5), LongestRetry = TimeSpan.FromSeconds(15);

    private readonly Receiver _receiver;
    private readonly Func<Notice[]> _firing;
    private readonly Action<bool> _onAttempt;
    private readonly RunHealth _health;
    private readonly RunLog _log;
    private readonly TimeProvider _clock;
    private readonly ResiliencePipeline<Failure?> _retry;
    private readonly Channel<bool> _wake = Channel.CreateBounded<bool>(1);
    private readonly CancellationTokenSource _abort = new();
    private readonly Task _running;
    private CancellationTokenSource _pauses = new();
    private DateTimeOffset _repeatAt, _notBefore;
    private volatile string? _problem;
    private int _lastCount;

    /// <param name="receiver">Whom to tell.</param>
    /// <param name="firing">Gives the alerts that fire now, for a receiver that wants them repeated.</param>
    /// <param name="onAttempt">Hears that the <see cref="Problem"/> may have changed, and whether any event was delivered.</param>
    /// <param name="health">Where to count.</param>
    /// <param name="log">Where to report failures.</param>
    /// <param name="clock">Times the pauses.</param>
    public Courier(Receiver receiver, Func<Notice[]> firing, Action<bool> onAttempt, RunHealth health, RunLog log, TimeProvider clock)
    {
        (_receiver, _firing, _onAttempt, _health, _log, _clock) = (receiver, firing, onAttempt, health, log, clock);
        _retry = new ResiliencePipelineBuilder<Failure?> { TimeProvider = clock }.AddRetry(new RetryStrategyOptions<Failure?>
        {
            ShouldHandle = attempt => ValueTask.FromResult(attempt.Outcome.Result is not null),
            MaxRetryAttempts = int.MaxValue,
            BackoffType = DelayBackoffType.Exponential,
            UseJitter = true,
            Delay = FirstRetry,
            MaxDelay = LongestRetry,
        }).Build();
        _running = RunAsync();
    }

    public string Name => _receiver.Name;

    public NoticeQueue Queue { get; } = new();

    /// <summary>Why the latest attempt failed; null if it did not.</summary>
    public string? Problem => _problem;

    public void Add(Notice notice)
    {
        GiveUp(Queue.Add(notice), "its queue is full");
        Wake();
    }

    public void Wake() => _wake.Writer.TryWrite(true);

    /// <summary>Cuts the present pause short, and makes no other between messages until the queue is empty.</summary>
    public void Hurry() => Interlocked.Exchange(ref _pauses, new()).Cancel();

    /// <summary>Stops at once, and ends a command that is running. What is undelivered stays in the queue.</summary>
    public void Dispose()
    {
        _abort.Cancel();
        _running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        _abort.Dispose();
        _pauses.Dispose();
    }

    private async Task RunAsync()
    {
        for (var isHurried = false; !_abort.IsCancellationRequested;)
        {
            var pauses = Volatile.Read(ref _pauses).Token;
            using var either = CancellationTokenSource.CreateLinkedTokenSource(pauses, _abort.Token);
            try
            {
                while (isHurried && Queue.Count > 0)
                {
                    await _retry.ExecuteAsync(AttemptAsync, either.Token).ConfigureAwait(false);
                }

                await DeliverAsync(either.Token).ConfigureAwait(false);
            }
            catch (OperationCanceledException)
            {
                isHurried = true;
            }
        }
    }

    private async Task DeliverAsync(CancellationToken stopWaiting)
    {
        while (true)
        {
            await WaitForWorkAsync(stopWaiting).ConfigureAwait(false);
            await Task.Delay(_receiver.Gathering, _clock, stopWaiting).ConfigureAwait(false);
            await _retry.ExecuteAsync(AttemptAsync, stopWaiting).ConfigureAwait(false);
            await Task.Delay(_receiver.RestAfter(_lastCount), _clock, stopWaiting).ConfigureAwait(false);
        }
    }

    private async Task WaitForWorkAsync(CancellationToken stopWaiting)
    {
        // Waking with nothing to send does no harm: such an attempt sends nothing.
        var untilRepeat = _repeatAt == default ? Timeout.InfiniteTimeSpan : Until(_repeatAt);
        using var alarm = _clock.CreateTimer(_ => Wake(), null, untilRepeat, Timeout.InfiniteTimeSpan);
        if (Queue.Count == 0)
        {
            await _wake.Reader.ReadAsync(stopWaiting).ConfigureAwait(false);
        }

        _wake.Reader.TryRead(out _);
    }

    // The token only cuts waiting short. A message that is on its way is left to arrive, or it would have to be sent twice.
    private async ValueTask<Failure?> AttemptAsync(CancellationToken stopWaiting)
    {
        await Task.Delay(Until(_notBefore), _clock, stopWaiting).ConfigureAwait(false);
        var now = _clock.GetUtcNow();
        GiveUp(Queue.RemoveAll(notice => now - notice.MadeAt > NoticeQueue.LongestWait), "they have waited for a day");
        var batch = Queue.Peek(_receiver.MostBytes);
        var repeats = _receiver.Repeat is not null && now >= _repeatAt;
        List<Notice> message = repeats ? [.. batch.Union(_firing())] : batch;
        var failure = message.Count == 0 ? null : await _receiver.AttemptAsync(message, _clock, _abort.Token).ConfigureAwait(false);
        if (failure is null)
        {
            _repeatAt = repeats ? now + _receiver.Repeat!.Value : _repeatAt;
            Succeed(batch, hasSent: message.Count > 0);
        }
        else
        {
            Fail(batch, failure);
        }

        _onAttempt(failure is null && batch.Count > 0);
        return failure;
    }

    private void Succeed(List<Notice> batch, bool hasSent)
    {
        Queue.RemoveAll(batch.ToHashSet().Contains);
        _lastCount = batch.Count;
        _health.Notifications.Add(batch.Count);
        if (_problem is not null && hasSent)
        {
            _log.Note($"The {Name} is taking notifications again.");
        }

        _problem = null;
    }

    private void Fail(List<Notice> batch, Failure failure)
    {
        Queue.Postpone(failure.MayBeOfEvents ? batch : []);
        _notBefore = _clock.GetUtcNow() + (failure.RetryAfter ?? TimeSpan.Zero);
        _problem = $"Notifications are not being delivered: the {Name} {failure.Reason}.";
        _health.NotificationFailures.Add();
        _log.WarnSometimes(Name, () => $"{_problem} They are kept, and will be tried again.{failure.Quotation}");
    }

    private void GiveUp(int count, string reason)
    {
        if (count > 0)
        {
            _health.NotificationsDropped.Add(count);
            _log.WarnSometimes($"{Name} drops", () => $"The oldest notifications for the {Name} were given up, because {reason}.");
        }
    }

    // No wait is longer than an hour, even if the machine's clock is set back.
    private TimeSpan Until(DateTimeOffset time) =>
        TimeSpan.FromTicks(Math.Clamp((time - _clock.GetUtcNow()).Ticks, 0, TimeSpan.TicksPerHour));
}
