namespace Regen.Streaming;

/// <summary>How a run is going. Its source writes the counts, and any thread may read them.</summary>
internal sealed class RunHealth
{
    /// <summary>Usable values taken in.</summary>
    public Tally Observations { get; } = new();

    /// <summary>Values that were missing, not finite or unreadable.</summary>
    public Tally Skipped { get; } = new();

    /// <summary>How often a new key was turned away because the cap on series was reached.</summary>
    public Tally RefusedKeys { get; } = new();

    /// <summary>Series held now.</summary>
    public Tally Series { get; } = new();

    /// <summary>Checkpoints written.</summary>
    public Tally Checkpoints { get; } = new();

    /// <summary>Checkpoints that could not be written.</summary>
    public Tally CheckpointFailures { get; } = new();

    /// <summary>A count that is safe to use from any thread.</summary>
    internal sealed class Tally
    {
        private long _value;

        public long Value => Interlocked.Read(ref _value);

        public void Add(long amount = 1) => Interlocked.Add(ref _value, amount);

        public void Set(long value) => Interlocked.Exchange(ref _value, value);
    }
}
