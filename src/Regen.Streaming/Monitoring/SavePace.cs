namespace Regen.Streaming;

/// <summary>Decides how long a run rests between checkpoints. Saving never takes more than a tenth of the time.</summary>
/// <param name="usualRest">The shortest rest, unless a sink has something new to keep.</param>
/// <param name="parts">What the sinks keep. A crash must not lose or repeat a notification, so these are saved soon.</param>
/// <param name="clock">Times the rests and the saves.</param>
internal sealed class SavePace(TimeSpan usualRest, IReadOnlyCollection<ICheckpointPart> parts, TimeProvider clock)
{
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(1);

    private long _savedAt = clock.GetTimestamp();
    private TimeSpan _cost;
    private long _savedRevision;

    public bool HasRested => clock.GetElapsedTime(_savedAt) >= Rest;

    /// <summary>When to look again.</summary>
    public TimeSpan Pause => usualRest < LongestPause ? usualRest : LongestPause;

    private long Revision => parts.Sum(static part => part.Revision);

    private TimeSpan Rest => Revision != _savedRevision || 9 * _cost > usualRest ? 9 * _cost : usualRest;

    public void Time(Action save)
    {
        long started = clock.GetTimestamp();
        _savedRevision = Revision;
        save();
        (_savedAt, _cost) = (clock.GetTimestamp(), clock.GetElapsedTime(started));
    }
}
