namespace Regen;

/// <summary>A series has outgrown a stated bound. The message names the bound, and how to stay within it.</summary>
public sealed class LimitExceededException : InvalidOperationException
{
    internal LimitExceededException(string message)
        : base(message)
    {
    }
}
