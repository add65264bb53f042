using System.Globalization;

namespace Regen.Cli.Terminal;

/// <summary>Shows on standard error how far a long read has come. A short one never shows it.</summary>
internal sealed class ProgressBar(Shell shell)
{
    private static readonly TimeSpan Delay = TimeSpan.FromMilliseconds(500);

    private readonly long _started = shell.Clock.GetTimestamp();

    /// <param name="values">Values read so far.</param>
    /// <param name="done">The share of the file that has been read.</param>
    public void Show(long values, double done)
    {
        var elapsed = shell.Clock.GetElapsedTime(_started);
        if (elapsed < Delay || done is not (> 0 and <= 1))
        {
            return;
        }

        var left = Math.Ceiling(elapsed.TotalSeconds * (1 - done) / done);
        var cells = Math.Clamp(shell.Size().Width - 44, 5, 36);
        var filled = (int)(done * cells);
        shell.DrawProgress(new Line(new string('█', filled), Ink.Cyan)
            .Add(new string('░', cells - filled), Ink.Dim)
            .Add(string.Create(CultureInfo.InvariantCulture, $" {Math.Floor(done * 100),3}%  {values:N0} values, {left:0} s left")));
    }

    public void Hide() => shell.Screen.Clear();
}
