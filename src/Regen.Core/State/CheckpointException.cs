namespace Regen;

/// <summary>Saved state is damaged, is from a newer version, or was saved with other options. The message says which.</summary>
public sealed class CheckpointException : Exception
{
    internal CheckpointException(string message, Exception? innerException = null)
        : base(message, innerException)
    {
    }

    internal static CheckpointException Damaged(string reason, Exception? cause = null) =>
        new($"The checkpoint is damaged: {reason}.", cause);
}
