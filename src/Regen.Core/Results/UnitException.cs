namespace Regen;

/// <summary>Two units are not of a kind, as when a threshold is in ms and its series is in bytes, or has no unit.</summary>
public sealed class UnitException : InvalidOperationException
{
    /// <inheritdoc/>
    public UnitException()
    {
    }

    /// <inheritdoc/>
    public UnitException(string message)
        : base(message)
    {
    }

    /// <inheritdoc/>
    public UnitException(string message, Exception innerException)
        : base(message, innerException)
    {
    }
}
