using System.Diagnostics;

namespace Regen.Samples.RedisStream;

/// <summary>A private <c>redis-server</c> that listens on a socket file, and keeps nothing once it is disposed.</summary>
internal sealed class LocalRedis : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory();
    private readonly Process _server;

    public LocalRedis(string program = "redis-server")
    {
        string socket = Path.Combine(_folder.FullName, "redis.sock");
        _server = Process.Start(
            program, ["--port", "0", "--unixsocket", socket, "--save", "", "--dir", _folder.FullName, "--logfile", "log"]);
        SpinWait.SpinUntil(() => File.Exists(socket) || _server.HasExited, TimeSpan.FromMinutes(1));
        Address = "!" + socket;
    }

    /// <summary>The socket, as the client's configuration names it.</summary>
    public string Address { get; }

    public void Dispose()
    {
        _server.Kill();
        _server.WaitForExit();
        _server.Dispose();
        _folder.Delete(recursive: true);
    }
}
