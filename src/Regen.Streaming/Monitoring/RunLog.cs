using Microsoft.Extensions.Logging;

namespace Regen.Streaming;

/// <summary>
/// Says things to the user. Of each kind of trouble that can repeat, it passes on the first few reports and then
/// one a minute, with the number held back. Thread-safe.
/// </summary>
internal sealed class RunLog(Action<string> note, Action<string> warn, TimeProvider clock)
{
    private static readonly TimeSpan Quiet = TimeSpan.FromMinutes(1);

    // Kinds are constants of ours or error codes, so there are few.
    private readonly Dictionary<string, (int Said, long SaidAt, long HeldBack)> _kinds = [];

    /// <summary>For a run that has nobody to tell.</summary>
    public static RunLog None { get; } = new(_ => { }, _ => { }, TimeProvider.System);

    // A log that keeps exceptions hears of each failed save in place of a warning.
    private Action<Exception>? OnCheckpointFailed { get; init; }

    public static RunLog To(ILogger? logger, TimeProvider clock) => logger is null ? None : new(
        message => logger.Said(LogLevel.Information, message), message => logger.Said(LogLevel.Warning, message), clock)
    {
        OnCheckpointFailed = logger.CheckpointFailed,
    };

    public void Note(string message) => note(message);

    public void Warn(string message) => warn(message);

    public void CheckpointFailed(Exception error)
    {
        if (OnCheckpointFailed is { } tell)
        {
            tell(error);
            return;
        }

        WarnSometimes("checkpoint", () => $"{error.Message} The last checkpoint stands, and saving will be tried again.");
    }

    /// <param name="kind">What the trouble is limited by.</param>
    /// <param name="message">Called only if the report is passed on.</param>
    /// <param name="first">How many reports of this kind pass before the limit applies.</param>
    public void WarnSometimes(string kind, Func<string> message, int first = 1)
    {
        long heldBack;
        lock (_kinds)
        {
            (int said, long saidAt, heldBack) = _kinds.GetValueOrDefault(kind);
            if (said >= first && clock.GetElapsedTime(saidAt) < Quiet)
            {
                _kinds[kind] = (said, saidAt, heldBack + 1);
                return;
            }

            _kinds[kind] = (said + 1, clock.GetTimestamp(), 0);
        }

        Warn(heldBack == 0 ? message() : FormattableString.Invariant($"{message()} ({heldBack:N0} more like this were not shown.)"));
    }
}
