namespace Regen.Cli;

/// <summary>The tool's exit codes. Scripts depend on them.</summary>
internal static class ExitCode
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int BadUsage = 2;
    public const int AlertFiring = 3;
}
