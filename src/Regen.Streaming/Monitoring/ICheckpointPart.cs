namespace Regen.Streaming;

/// <summary>State that a sink keeps in the run's checkpoint, such as notifications that have not been delivered yet.</summary>
/// <remarks>
/// Kafka has a checkpoint for each partition, which holds the state of its own series. So a restore must add to what is there.
/// </remarks>
internal interface ICheckpointPart
{
    /// <summary>Tells this part from the others. A saved part that no sink of the new run asks for is dropped.</summary>
    string Name { get; }

    /// <summary>Rises whenever the state changes, which makes a checkpoint due at once. Read from any thread.</summary>
    long Revision { get; }

    /// <summary>The state now. The sink has been given all that the checkpoint covers.</summary>
    /// <param name="isOfCheckpoint">Says which series this checkpoint is for.</param>
    byte[] Save(Predicate<SeriesIdentity> isOfCheckpoint);

    void Restore(byte[] saved);

    /// <summary>Finishes what it can in a few seconds. Called before the last save of a run, or of a partition that is moving.</summary>
    void Settle()
    {
    }

    /// <summary>Lets go of the series of a partition that has moved.</summary>
    /// <param name="hasMoved">Says which series those are.</param>
    /// <param name="isSaved">Whether their state has just been saved, so that the next owner carries on with it.</param>
    void Release(Predicate<SeriesIdentity> hasMoved, bool isSaved)
    {
    }
}
