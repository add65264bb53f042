namespace Regen.Cli;

/// <summary>The tool's exit codes. Scripts depend on them.</summary>
internal static class ExitCode
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int BadUsage = 2;

    /// <summary>An analysis ended with an alert firing, a requirement failed, or a candidate is worse.</summary>
    public const int Broken = 3;

    /// <summary>None of that, but a requirement, comparison or precision is undecided.</summary>
    public const int Undecided = 4;
}
