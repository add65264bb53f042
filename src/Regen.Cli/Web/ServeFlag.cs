using System.CommandLine;
using System.Net;
using Regen.AspNetCore.Live;
using Regen.Cli.Arguments;

namespace Regen.Cli.Web;

/// <summary><c>--serve</c>, for <c>watch</c> and <c>demo</c>. Without it, nothing of ASP.NET Core is loaded.</summary>
internal sealed class ServeFlag
{
    public Option<string> Option { get; } = Flag.Text("--serve", "PORT",
        "Serve a live page, /metrics for Prometheus and /results as JSON, to this machine only. HOST:PORT lets others in; "
        + "port 0 takes any free one.");

    /// <summary>Starts to serve the board and says where, or returns null if the flag was not given.</summary>
    public WebServer? Start(ParseResult parsed, Shell shell, Board board)
    {
        if (parsed.Get(Option, ServeAddress.Parse) is not { } address)
        {
            return null;
        }

        var server = new WebServer(address, board);
        shell.Note($"Live page: {server.Url}");
        if (!IPAddress.IsLoopback(address.Address))
        {
            shell.Warn($"Anyone who can reach {address.Address} on port {server.Url.Port} can read the results: there is no password.");
        }

        return server;
    }

    /// <summary>Once a run has ended by itself, keeps its page up for someone at a terminal. A script is never held up.</summary>
    public static void Linger(WebServer? server, Shell shell, CancellationToken stop)
    {
        if (server is not null && shell.OutputIsTerminal && !stop.IsCancellationRequested)
        {
            server.Board.End();
            shell.Output.Flush();
            shell.Note($"The last results stay at {server.Url} until you press Ctrl+C.");
            stop.WaitHandle.WaitOne();
        }
    }
}
