namespace Regen.Cli;

/// <summary>The command was understood, but could not be carried out. The message is for the user.</summary>
internal sealed class RunException(string message, Exception? cause = null) : Exception(message, cause);
