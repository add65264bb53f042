namespace Regen.Cli;

/// <summary>The command line is wrong. The message is for the user and names the flag; one line for each fault.</summary>
internal sealed class UsageException(string message) : Exception(message);
