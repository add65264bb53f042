using System.Net;
using System.Net.Sockets;
using Regen.AspNetCore.Live;
using Regen.Cli.Web;
using Regen.Streaming;

namespace Regen.Cli.Tests.Web;

/// <summary>A board on a loopback server, to which a test publishes made-up results.</summary>
internal sealed class Served : IDisposable
{
    /// <summary>A key that would do harm wherever it was taken for markup, a label's end, a query or OxyPlot's notation.</summary>
    public const string AwkwardKey =
        """</bdi></svg></title><img src=x onerror="window.hit=1"><script>window.hit=1</script> \ &amp; #?a=%41+'é' x^{2}""";

    private WebServer _server;

    public Served(int port = 0, params string[] rules)
    {
        Board = NewBoard(rules);
        _server = new WebServer(new IPEndPoint(IPAddress.Loopback, port), Board);
        Url = _server.Url;
        Client = NewClient(Url);
    }

    public Board Board { get; }

    public Uri Url { get; }

    public HttpClient Client { get; }

    public static HttpClient NewClient(Uri url) =>
        new(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = url, Timeout = Wait.Patience };

    public static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    public static Board NewBoard(params string[] rules) =>
        new("test", [.. rules.Select(AlertRule.Parse)], new RunHealth(), TimeProvider.System);

    /// <summary>A result whose interval, if its status has one, is the estimate ± 0.5.</summary>
    public static SeriesResult Result(
        string series, double estimate = 4, Status status = Status.Ok, string statistic = "mean", long seen = 1000, string alert = null)
    {
        double? arm = status is Status.Collecting or Status.Constant ? null : 0.5;
        return new(new IntervalEstimate
        {
            Series = series,
            Statistic = statistic,
            Status = status,
            Estimate = estimate,
            Lower = estimate - arm,
            Upper = estimate + arm,
            Overall = estimate + 0.25,
            Latest = 2 * estimate,
            Level = 0.95,
            Observations = seen,
            Seen = seen,
            Blocks = status == Status.Collecting ? 3 : 200,
            Cut = "atom 0",
            Epoch = 1,
            Alerts = alert is null ? [] : [alert],
        });
    }

    public Task<string> Get(string path) => Client.GetStringAsync(path, TestContext.Current.CancellationToken);

    public void Stop()
    {
        _server?.Dispose();
        _server = null;
    }

    public void Dispose()
    {
        Client.Dispose();
        Stop();
    }
}
