using System.Runtime.InteropServices;

namespace Regen.Cli.Terminal;

/// <summary>Asks the system what .NET does not pass on about the standard streams.</summary>
internal static class Unix
{
    public const int Input = 0;
    public const int Output = 1;
    public const int Error = 2;

    private const short Writable = 0x4;

    /// <summary>
    /// Whether the process was started without this stream. The runtime then opens something of its own under that
    /// number, which is known by a flag that no inherited descriptor can have.
    /// </summary>
    public static bool IsMissing(int descriptor)
    {
        const int GetFlags = 1;
        return !OperatingSystem.IsWindows() && DescriptorControl(descriptor, GetFlags) != 0;
    }

    /// <summary>
    /// Whether the reader of standard output has gone. .NET ignores SIGPIPE and its console streams swallow the failed
    /// write. Asking the pipe also notices a reader who leaves while there is nothing to write.
    /// </summary>
    public static bool OutputIsClosed()
    {
        const short Failed = 0x8, HungUp = 0x10;
        var request = new PollRequest { Descriptor = Output, Events = Writable };
        return !OperatingSystem.IsWindows() && Poll(ref request, 1, 0) > 0 && (request.Answer & (Failed | HungUp)) != 0;
    }

    /// <summary>
    /// Waits until standard output has room. A write that waited instead would hold a lock that standard error needs too.
    /// </summary>
    public static void WaitForOutputRoom()
    {
        var request = new PollRequest { Descriptor = Output, Events = Writable };
        while (OperatingSystem.IsLinux() && Poll(ref request, 1, Timeout.Infinite) < 0)
        {
            // A signal has interrupted the wait.
            Thread.Sleep(1);
        }
    }

    /// <summary>
    /// A terminal's size at this moment, on Linux; otherwise null. While standard input is a pipe,
    /// <see cref="Console.WindowWidth"/> keeps its first answer and misses every resize.
    /// </summary>
    public static TerminalSize? SizeOfTerminal(int descriptor)
    {
        const uint GetWindowSize = 0x5413;
        var cells = new ushort[4];
        return OperatingSystem.IsLinux() && Control(descriptor, GetWindowSize, cells) == 0
            && cells is [> 0 and var rows, > 0 and var columns, ..]
            ? new TerminalSize(columns, rows)
            : null;
    }

    [DllImport("libc", EntryPoint = "fcntl")]
    private static extern int DescriptorControl(int descriptor, int command);

    [DllImport("libc", EntryPoint = "poll")]
    private static extern int Poll(ref PollRequest request, nuint count, int timeout);

    [DllImport("libc", EntryPoint = "ioctl")]
    private static extern int Control(int descriptor, nuint request, [Out] ushort[] answer);

    [StructLayout(LayoutKind.Sequential)]
    private struct PollRequest
    {
        public int Descriptor;
        public short Events;
        public short Answer;
    }
}
