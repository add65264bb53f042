using System.IO.Pipes;
using System.Text;
using System.Text.Json;
using Microsoft.Extensions.Time.Testing;
using Regen.Cli.Terminal;

namespace Regen.Cli.Tests;

/// <summary>The tool on a thread of the test process, with a pipe for its input, a fake clock and a pretend signal.</summary>
internal sealed class LiveRun : IDisposable
{
    private readonly AnonymousPipeServerStream _input = new(PipeDirection.Out);
    private readonly FlushedText _output = new();
    private readonly FlushedText _error = new();
    private readonly Task<int> _run;
    private volatile Action _stop;

    public LiveRun(string[] arguments, TerminalSize? terminal = null, bool outputIsRead = true)
    {
        OutputIsRead = new ManualResetEventSlim(outputIsRead);
        var input = new AnonymousPipeClientStream(PipeDirection.In, _input.ClientSafePipeHandle);
        var shell = new Shell(_output, _error)
        {
            OpenInput = () => input,
            OutputIsTerminal = terminal is not null,
            Size = () => terminal ?? TerminalSize.Usual,
            Clock = Clock,
            WaitForOutputRoom = () => OutputIsRead.Wait(),
            OnStopSignal = stop =>
            {
                _stop = stop;
                return null;
            },
        };
        _run = Task.Factory.StartNew(() => Tool.Run(arguments, shell), TaskCreationOptions.LongRunning);
    }

    public FakeTimeProvider Clock { get; } = new();

    /// <summary>What has been flushed to standard output.</summary>
    public string Output => _output.Flushed;

    /// <summary>Set while standard output is being read.</summary>
    public ManualResetEventSlim OutputIsRead { get; }

    public string Error => _error.Flushed;

    public JsonElement[] Results => new Outcome(0, Output, Error).Results;

    public void Write(string text) => _input.Write(Encoding.UTF8.GetBytes(text));

    /// <summary>Waits for a condition. Fails, with what the tool said, if the tool ends first.</summary>
    public void WaitUntil(Func<bool> condition)
    {
        var holds = false;
        Wait.Until(() => _run.IsCompleted is var ended && ((holds = condition()) || ended), () => Output + Error);
        Assert.True(holds, $"regen ended first. It said:\n{Error}");
    }

    /// <summary>Moves the clock on, a step at a time, until the condition holds.</summary>
    public void AdvanceUntil(TimeSpan step, Func<bool> condition) => WaitUntil(() =>
    {
        Clock.Advance(step);
        return condition();
    });

    /// <summary>Asks the tool to stop, as a signal would, and waits for it.</summary>
    public Outcome Stop()
    {
        WaitUntil(() => _stop is not null);
        _stop();
        return End();
    }

    public Outcome CloseInput()
    {
        _input.Dispose();
        return End();
    }

    public void Dispose()
    {
        OutputIsRead.Set();
        _stop?.Invoke();
        CloseInput();
    }

    private Outcome End()
    {
        WaitUntil(() => _run.IsCompleted);
        return new Outcome(_run.Result, Output, Error);
    }

    private sealed class FlushedText : TextWriter
    {
        private readonly StringBuilder _written = new();
        private volatile string _flushed = "";

        public FlushedText() => NewLine = "\n";

        public string Flushed => _flushed;

        public override Encoding Encoding => Encoding.UTF8;

        public override void Write(char value) => _written.Append(value);

        public override void Flush() => _flushed = _written.ToString();
    }
}
