using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Regen.AspNetCore;
using Regen.AspNetCore.Live;

namespace Regen.Cli.Web;

/// <summary>Serves a <see cref="Board"/> over HTTP from the moment it is made until it is disposed.</summary>
internal sealed class WebServer : IDisposable
{
    // Time for open pages to be sent the last results. A client that is stuck is cut off after it.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(2);

    private readonly WebApplication _app;

    /// <exception cref="RunException">The address cannot be listened on.</exception>
    public WebServer(IPEndPoint address, Board board)
    {
        // The empty builder reads no settings file or environment variable, which could otherwise open further addresses.
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder.Services.AddSingleton<IHostLifetime, CommandLifetime>().AddRoutingCore();
        var connections = new ConnectionCap();
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            // No route reads a body, but Flagger posts one to the gates.
            kestrel.Limits.MaxRequestBodySize = 64 * 1024;
            kestrel.Listen(address, listener => listener.Use(connections.Admit));
        });
        Board = board;
        _app = builder.Build();
        _app.Use(connections.Serve);
        if (IPAddress.IsLoopback(address.Address))
        {
            _app.Use(RefuseForeignHost);
        }

        _app.UseRouting().Use(ExplainMiss);
        new Routes(board, _app.Lifetime.ApplicationStopping).MapTo(_app, "");
        try
        {
            _app.Start();
        }
        catch (Exception e) when (e is IOException or SocketException)
        {
            Release();
            throw new RunException($"Cannot serve on {address}: {Reason(e)}", e);
        }

        var everywhere = address.Address.Equals(IPAddress.Any) || address.Address.Equals(IPAddress.IPv6Any);
        Url = new Uri($"http://{new IPEndPoint(everywhere ? IPAddress.Loopback : address.Address, new Uri(_app.Urls.First()).Port)}/");
    }

    public Board Board { get; }

    /// <summary>Where a browser on this machine finds the page.</summary>
    public Uri Url { get; }

    public void Dispose()
    {
        Board.End();
        _app.StopAsync(Grace).GetAwaiter().GetResult();
        Release();
    }

    // Any web site can point a name of its own at 127.0.0.1, and so read a loopback server through a visitor's browser.
    private static Task RefuseForeignHost(HttpContext context, RequestDelegate next) =>
        context.Request.Host is { HasValue: true } host && !ServeAddress.IsLocal(host.Host)
            ? Routes.Say(context.Response, 403, "This server answers only to localhost and 127.0.0.1. "
                + "To reach it by another name, start regen with --serve HOST:PORT.")
            : next(context);

    private static async Task ExplainMiss(HttpContext context, RequestDelegate next)
    {
        await next(context);
        if (context.Response is { HasStarted: false, StatusCode: 404 or 405 } response)
        {
            await Routes.Say(response, response.StatusCode, response.StatusCode == 404
                ? "Nothing is here. Try /, /results, /metrics or /readyz."
                : $"Only these are allowed: {response.Headers.Allow}.");
        }
    }

    private static string Reason(Exception e) => e switch
    {
        { InnerException: AddressInUseException } => "the port is in use. Give --serve another, or 0 for any free one.",
        SocketException { SocketErrorCode: SocketError.AccessDenied } => "permission was refused. Give --serve a port above 1023.",
        SocketException { SocketErrorCode: SocketError.AddressNotAvailable } => "that is not an address of this machine.",
        _ => e.Message,
    };

    private void Release() => ((IDisposable)_app).Dispose();

    /// <summary>Leaves signals to the command, which has last results to print and state to save.</summary>
    private sealed class CommandLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
