namespace Regen.Streaming;

/// <summary>
/// Says when to save: every ten seconds while data flows, and less often if that would take over a tenth of the time.
/// Not thread-safe.
/// </summary>
/// <param name="clock">Times the rests and the saves.</param>
/// <param name="interval">The shortest rest between saves, if not ten seconds.</param>
internal sealed class CheckpointPace(TimeProvider clock, TimeSpan? interval = null)
{
    private readonly TimeSpan _shortestRest = interval ?? TimeSpan.FromSeconds(10);
    private long _lastEnded = clock.GetTimestamp();
    private TimeSpan _lastCost;

    /// <summary>Whether data has arrived since the last save.</summary>
    public bool HasUnsavedData { get; private set; }

    public bool IsDue => HasUnsavedData && clock.GetElapsedTime(_lastEnded) is var rest && rest >= _shortestRest && rest >= 9 * _lastCost;

    public void DataArrived() => HasUnsavedData = true;

    /// <summary>Saves, and sets the next save by how long that took. One that throws is due again after the same rest.</summary>
    public void Run(Action save)
    {
        long started = clock.GetTimestamp();
        try
        {
            save();
            HasUnsavedData = false;
        }
        finally
        {
            _lastEnded = clock.GetTimestamp();
            _lastCost = clock.GetElapsedTime(started, _lastEnded);
        }
    }
}
