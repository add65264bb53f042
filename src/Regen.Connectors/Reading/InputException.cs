namespace Regen.Connectors;

/// <summary>Input that cannot be read safely. The message is written for the user, and names the line and the remedy.</summary>
public sealed class InputException : Exception
{
    /// <summary>Creates the exception with a message for the user, and the fault behind it if there is one.</summary>
    internal InputException(string message, Exception? innerException = null)
        : base(message, innerException)
    {
    }
}
