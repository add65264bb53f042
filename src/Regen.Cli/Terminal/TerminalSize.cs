namespace Regen.Cli.Terminal;

/// <summary>A terminal's size, in character cells.</summary>
internal readonly record struct TerminalSize(int Width, int Height)
{
    /// <summary>What to assume when the terminal does not say.</summary>
    public static TerminalSize Usual => new(80, 24);
}
