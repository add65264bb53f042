namespace Regen.Cli.Running;

/// <summary>Says when a long-running command should finish: on a signal, or once nobody reads its output.</summary>
internal sealed class StopRequest : IDisposable
{
    private static readonly TimeSpan PipeCheck = TimeSpan.FromMilliseconds(200);

    private readonly CancellationTokenSource _source = new();
    private readonly IDisposable? _signals;
    private readonly Timer? _pipeCheck;

    public StopRequest(Shell shell, bool onSignal = true, bool onClosedOutput = true)
    {
        Token = _source.Token;
        _signals = onSignal ? shell.OnStopSignal(Stop) : null;
        _pipeCheck = onClosedOutput ? new Timer(_ => StopIf(shell.OutputIsClosed()), null, PipeCheck, PipeCheck) : null;
    }

    public CancellationToken Token { get; }

    public void Dispose()
    {
        _pipeCheck?.Dispose();
        _signals?.Dispose();
        _source.Dispose();
    }

    private void StopIf(bool closed)
    {
        if (closed)
        {
            Stop();
        }
    }

    private void Stop()
    {
        try
        {
            _source.Cancel();
        }
        catch (ObjectDisposedException)
        {
            // The command finished by itself in the same moment.
        }
    }
}
