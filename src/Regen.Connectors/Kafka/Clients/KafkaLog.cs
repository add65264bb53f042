namespace Regen.Connectors.Kafka;

/// <summary>
/// Says things to the user. Of each kind of trouble that can repeat, it passes on the first few reports and then
/// one a minute, with the number held back. Thread-safe.
/// </summary>
internal sealed class KafkaLog(IKafkaListener listener, TimeProvider clock)
{
    private static readonly TimeSpan Quiet = TimeSpan.FromMinutes(1);

    // Kinds are constants of ours or error codes, so there are few.
    private readonly Dictionary<string, (int Said, long SaidAt, long HeldBack)> _kinds = [];

    public void Note(string message) => listener.Note(message);

    public void Warn(string message) => listener.Warn(message);

    /// <param name="kind">What the trouble is limited by.</param>
    /// <param name="message">Called only if the report is passed on.</param>
    /// <param name="first">How many reports of this kind pass before the limit applies.</param>
    public void WarnSometimes(string kind, Func<string> message, int first = 1)
    {
        long heldBack;
        lock (_kinds)
        {
            (var said, var saidAt, heldBack) = _kinds.GetValueOrDefault(kind);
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
