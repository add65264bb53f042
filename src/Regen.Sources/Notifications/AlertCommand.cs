using System.ComponentModel;
using System.Diagnostics;

namespace Regen.Connectors.Notifications;

/// <summary>Runs a shell command for each event. The event is only ever on its standard input, so no key can become part of it.</summary>
internal sealed class AlertCommand : Receiver
{
    private const int LongestComplaint = 200;

    // Something that the command left running may hold its standard error open.
    private static readonly TimeSpan WaitForComplaint = TimeSpan.FromMilliseconds(500);

    private readonly string _command;

    /// <exception cref="FormatException">The command is empty.</exception>
    public AlertCommand(string name, string command)
        : base(name) => _command = string.IsNullOrWhiteSpace(command) ? throw new FormatException("must be a command.") : command;

    public override TimeSpan Patience { get; init; } = TimeSpan.FromSeconds(30);

    public override int MostBytes => 0;

    public override async Task<Failure?> SendAsync(IReadOnlyList<Notice> notices, DateTimeOffset now, CancellationToken cancel)
    {
        var start = OperatingSystem.IsWindows() ? new ProcessStartInfo("cmd.exe", $"/c {_command}") : new("/bin/sh", ["-c", _command]);
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        using var process = new Process { StartInfo = start };
        try
        {
            process.Start();
        }
        catch (Win32Exception e)
        {
            return new Failure($"could not be started: {e.Message.TrimEnd('.')}");
        }

        _ = FeedAsync(process.StandardInput.BaseStream, notices.Single().Json);
        _ = FirstWordsAsync(process.StandardOutput);
        var complaint = FirstWordsAsync(process.StandardError);
        try
        {
            await process.WaitForExitAsync(cancel).ConfigureAwait(false);
        }
        catch (OperationCanceledException)
        {
            process.Kill(entireProcessTree: true);
            throw;
        }

        if (process.ExitCode == 0)
        {
            return null;
        }

        await Task.WhenAny(complaint, Task.Delay(WaitForComplaint, cancel)).ConfigureAwait(false);
        var said = complaint.IsCompletedSuccessfully ? await complaint.ConfigureAwait(false) : "";
        return new Failure(FormattableString.Invariant($"exited with {process.ExitCode}")) { Said = said, MayBeOfEvents = true };
    }

    private static async Task FeedAsync(Stream input, byte[] json)
    {
        try
        {
            await using (input.ConfigureAwait(false))
            {
                await input.WriteAsync((byte[])[.. json, (byte)'\n']).ConfigureAwait(false);
            }
        }
        catch (IOException)
        {
            // A command need not read the event.
        }
    }

    // The rest is read too, so that the command never waits for room to write.
    private static async Task<string> FirstWordsAsync(StreamReader output)
    {
        using (output)
        {
            var words = new char[LongestComplaint];
            var length = await output.ReadBlockAsync(words).ConfigureAwait(false);
            await output.BaseStream.CopyToAsync(Stream.Null).ConfigureAwait(false);
            return new string(words, 0, length).Trim();
        }
    }
}
