using System.Diagnostics;
using Regen.Cli.Tests.Web;

namespace Regen.Cli.Tests.Prometheus;

/// <summary>An installed server on a free port of loopback, which a test can kill and start again.</summary>
/// <param name="program">Its name on PATH.</param>
/// <param name="arguments">Its arguments, given the address to listen on.</param>
internal sealed class LoopbackServer(string program, Func<string, string[]> arguments) : IDisposable
{
    private Process _process;

    public Uri Url { get; } = new($"http://127.0.0.1:{Served.FreePort()}/");

    /// <summary>Returns once it serves its own metrics.</summary>
    public void Start()
    {
        _process = Process.Start(Installed.Program(program), arguments(Url.Authority));
        Wait.Until(() => Answers(new Uri(Url, "metrics")) is true);
    }

    public void Kill()
    {
        _process?.Kill();
        _process?.WaitForExit();
        _process?.Dispose();
        _process = null;
    }

    public void Dispose() => Kill();

    /// <summary>Whether a request succeeds; null if nothing listens.</summary>
    public static bool? Answers(Uri url)
    {
        try
        {
            using var client = Served.NewClient(url);
            using var reply = client.Send(new HttpRequestMessage(HttpMethod.Get, url));
            return reply.IsSuccessStatusCode;
        }
        catch (HttpRequestException)
        {
            return null;
        }
    }
}
