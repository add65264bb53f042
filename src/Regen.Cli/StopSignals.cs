using System.Runtime.InteropServices;

namespace Regen.Cli;

/// <summary>Turns SIGINT, SIGTERM and SIGHUP into a request to stop. A later one ends the process, in case stopping hangs.</summary>
internal sealed class StopSignals : IDisposable
{
    // Launchers such as `timeout` pass on a signal that the process has already had through its group.
    private const long EchoMilliseconds = 1000;

    private readonly Action _stop;
    private readonly PosixSignalRegistration[] _registrations;
    private long _firstSignal;

    public StopSignals(Action stop)
    {
        _stop = stop;
        _registrations =
        [
            PosixSignalRegistration.Create(PosixSignal.SIGINT, Handle),
            PosixSignalRegistration.Create(PosixSignal.SIGTERM, Handle),
            PosixSignalRegistration.Create(PosixSignal.SIGHUP, Handle),
        ];
    }

    public void Dispose()
    {
        // Once stopping has begun the handlers stay, so that an echo cannot change the exit code at the last moment.
        if (Interlocked.Read(ref _firstSignal) == 0)
        {
            Array.ForEach(_registrations, registration => registration.Dispose());
        }
    }

    private void Handle(PosixSignalContext signal)
    {
        var now = Environment.TickCount64;
        var first = Interlocked.CompareExchange(ref _firstSignal, now, 0);
        signal.Cancel = first == 0 || now - first < EchoMilliseconds;
        if (first == 0)
        {
            _stop();
        }
    }
}
