namespace Regen.Streaming;

/// <summary>The parts of a run that can be stuck. Each has one reporter, so that none clears another's report.</summary>
internal enum RunPart
{
    Input,

    /// <summary>A source's own way out, such as a topic.</summary>
    Output,
    StandardOutput,

    /// <summary>The queue of results that nobody takes.</summary>
    Results,

    /// <summary>A save that does not return.</summary>
    Saving,

    /// <summary>A save that fails.</summary>
    Checkpoints,

    /// <summary>A receiver of notifications that fails. The results are still up to date.</summary>
    Notifications,
}

/// <summary>How a run is going. Safe from any thread.</summary>
internal sealed class RunHealth
{
    private readonly string?[] _problems = new string?[(int)RunPart.Notifications + 1];

    /// <summary>Why the run is not ready; null if it is.</summary>
    public string? Problem => Joined(_problems);

    /// <summary>Why the run's results may be out of date; null if they are not.</summary>
    public string? Blockage => Joined(_problems.Where((_, part) => part != (int)RunPart.Notifications));

    /// <summary>Usable values taken in.</summary>
    public Tally Observations { get; } = new();

    /// <summary>Values that were missing, not finite or unreadable.</summary>
    public Tally Skipped { get; } = new();

    /// <summary>Reads how many values a source that never waits had no room for.</summary>
    public Func<long> Dropped { get; set; } = () => 0;

    /// <summary>How often a new key was turned away because the cap on series was reached.</summary>
    public Tally RefusedKeys { get; } = new();

    /// <summary>Series held now.</summary>
    public Tally Series { get; } = new();

    /// <summary>Checkpoints written.</summary>
    public Tally Checkpoints { get; } = new();

    /// <summary>Checkpoints that could not be written.</summary>
    public Tally CheckpointFailures { get; } = new();

    /// <summary>Events that a receiver has taken. An event counts once for each receiver, here and below.</summary>
    public Tally Notifications { get; } = new();

    /// <summary>Attempts to deliver events that failed.</summary>
    public Tally NotificationFailures { get; } = new();

    /// <summary>Events that were given up undelivered.</summary>
    public Tally NotificationsDropped { get; } = new();

    /// <summary>Reads how many events wait to be delivered.</summary>
    public Func<long> NotificationsWaiting { get; set; } = () => 0;

    public bool IsStuck(RunPart part) => ProblemOf(part) is not null;

    public string? ProblemOf(RunPart part) => Volatile.Read(ref _problems[(int)part]);

    /// <summary>Says in a sentence why a part is stuck, or with null that it works.</summary>
    public void Report(RunPart part, string? problem) => Volatile.Write(ref _problems[(int)part], problem);

    private static string? Joined(IEnumerable<string?> problems) =>
        string.Join(' ', problems.OfType<string>()) is { Length: > 0 } reasons ? reasons : null;

    /// <summary>A count that is safe to use from any thread.</summary>
    internal sealed class Tally
    {
        private long _value;

        public long Value => Interlocked.Read(ref _value);

        public void Add(long amount = 1) => Interlocked.Add(ref _value, amount);

        /// <summary>A cheaper <see cref="Add"/>, for a count that only one thread at a time adds to.</summary>
        public void AddUnderGate(long amount) => Volatile.Write(ref _value, _value + amount);

        public void Set(long value) => Interlocked.Exchange(ref _value, value);
    }
}
