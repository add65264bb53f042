using System.Globalization;
using Regen.Connectors;
using Regen.Streaming;

namespace Regen.Cli.Terminal;

/// <summary>Shows on standard error how far a long read has come. A short one never shows it.</summary>
internal sealed class ProgressBar : IDisposable
{
    private static readonly TimeSpan Delay = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan FramePeriod = TimeSpan.FromMilliseconds(100);

    private readonly Lock _gate = new();
    private readonly Shell _shell;
    private readonly long _started;
    private readonly Schedule _frames;
    private bool _ended;

    public ProgressBar(Shell shell, Func<double> done, RunHealth health)
    {
        (_shell, _started) = (shell, shell.Clock.GetTimestamp());
        _frames = Schedule.Every(shell.Clock, FramePeriod, () =>
        {
            lock (_gate)
            {
                Show(health.Observations.Value, done());
            }
        });
    }

    /// <summary>Null unless the input has a length and somebody is looking.</summary>
    public static ProgressBar? Start(Shell shell, IRowReader reader, RunHealth health) =>
        shell is { ErrorIsTerminal: true, CanRedraw: true } && reader.Length is { } length
            ? new ProgressBar(shell, () => (double)reader.BytesRead / length, health)
            : null;

    public void Dispose()
    {
        _frames.Dispose();
        lock (_gate)
        {
            _ended = true;
            _shell.Screen.Clear();
        }
    }

    private void Show(long values, double done)
    {
        var elapsed = _shell.Clock.GetElapsedTime(_started);
        if (_ended || elapsed < Delay || done is not (> 0 and <= 1))
        {
            return;
        }

        var left = Math.Ceiling(elapsed.TotalSeconds * (1 - done) / done);
        var cells = Math.Clamp(_shell.Size().Width - 44, 5, 36);
        var filled = (int)(done * cells);
        _shell.DrawProgress(new Line(new string('█', filled), Ink.Cyan)
            .Add(new string('░', cells - filled), Ink.Dim)
            .Add(string.Create(CultureInfo.InvariantCulture, $" {Math.Floor(done * 100),3}%  {values:N0} values, {left:0} s left")));
    }
}
