namespace Regen.Connectors.Prometheus;

/// <summary>Decides whether and when to ask a server again after a failure, and keeps the user told.</summary>
/// <param name="follows">Whether the run keeps up with the present, and so waits out an outage of any length.</param>
/// <param name="clock">Times the warnings.</param>
/// <param name="warn">Hears of an outage as it starts, every few minutes, and as it ends.</param>
/// <param name="stuck">Is told each failure, and null for each answer.</param>
internal sealed class Retries(bool follows, TimeProvider clock, Action<string> warn, Action<string?> stuck)
{
    // A run that must end gives up soon. One that follows gives even a lasting failure minutes, as while a token is renewed.
    private const int TriesOfAnalysis = 3;
    private const int TriesOfLastingFailure = 15;

    private static readonly TimeSpan FirstWait = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan WarningPeriod = TimeSpan.FromMinutes(5);

    private int _failures;
    private bool _hasAnswered;
    private long _warnedAt;

    public void Succeeded()
    {
        if (_failures > 0 && follows)
        {
            warn("Prometheus is answering again. Reading on from where it stopped.");
        }

        (_hasAnswered, _failures) = (true, 0);
        stuck(null);
    }

    /// <summary>How long to wait before the next try.</summary>
    /// <exception cref="InputException">There is to be none.</exception>
    public TimeSpan WaitAfter(QueryFailure failure)
    {
        var tries = (failure.Outlook is Outlook.Passing or Outlook.TooSlow, follows) switch
        {
            (true, true) => int.MaxValue,
            (true, false) => TriesOfAnalysis,
            (false, true) when _hasAnswered => TriesOfLastingFailure,
            _ => 1,
        };
        if (++_failures >= tries)
        {
            throw new InputException(failure.Message);
        }

        if (follows && (_failures == 1 || clock.GetElapsedTime(_warnedAt) >= WarningPeriod))
        {
            _warnedAt = clock.GetTimestamp();
            warn($"{failure.Message} Trying again.");
        }

        stuck(failure.Message);
        var wait = Math.Min(FirstWait.Ticks << Math.Min(_failures - 1, 10), LongestWait.Ticks);
        return TimeSpan.FromTicks(Math.Clamp(failure.RetryAfter?.Ticks ?? 0, wait, WarningPeriod.Ticks));
    }
}
