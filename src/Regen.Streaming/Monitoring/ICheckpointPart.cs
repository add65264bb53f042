namespace Regen.Streaming;

/// <summary>State that a sink keeps in the run's checkpoint, such as notifications that have not been delivered yet.</summary>
/// <remarks>Kafka has a checkpoint for each partition, and each holds a copy. So a restore must add to what is there.</remarks>
internal interface ICheckpointPart
{
    /// <summary>Tells this part from the others. A saved part that no sink of the new run asks for is dropped.</summary>
    string Name { get; }

    /// <summary>Rises whenever the state changes, which makes a checkpoint due. Read from any thread.</summary>
    long Revision { get; }

    /// <summary>The state now. The sink has been given all that the checkpoint covers.</summary>
    byte[] Save();

    void Restore(byte[] saved);
}
