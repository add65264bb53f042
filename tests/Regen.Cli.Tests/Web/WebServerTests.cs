using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using Regen.AspNetCore.Live;
using Regen.Cli.Web;
using Regen.Streaming;
using static Regen.Cli.Tests.Web.Served;

namespace Regen.Cli.Tests.Web;

public sealed class WebServerTests : IDisposable
{
    private readonly Served _served = new();

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    public void Dispose() => _served.Dispose();

    [Theory]
    [InlineData("GET", "/", 200, "text/html")]
    [InlineData("GET", "/healthz", 200, "text/plain")]
    [InlineData("GET", "/readyz", 200, "text/plain")]
    [InlineData("HEAD", "/healthz", 200, "text/plain")]
    [InlineData("HEAD", "/events", 200, "text/event-stream")]
    [InlineData("GET", "/metrics", 200, "text/plain")]
    [InlineData("GET", "/results", 200, "application/json")]
    [InlineData("GET", "/report.css", 404, "text/plain")]
    [InlineData("POST", "/results", 405, "text/plain")]
    public async Task Request_Path_GetsItsStatusAndType(string method, string path, int status, string type)
    {
        using var response = await _served.Client.SendAsync(new HttpRequestMessage(new HttpMethod(method), path), Token);

        Assert.Equal((status, type), ((int)response.StatusCode, response.Content.Headers.ContentType.MediaType));
    }

    [Theory]
    [InlineData("localhost:9000", 200)]
    [InlineData("127.0.0.1", 200)]
    [InlineData("[::1]:80", 200)]
    [InlineData("regen.localhost", 200)]
    [InlineData("example.test", 403)]
    [InlineData("localhost.example.test", 403)]
    [InlineData("127.0.0.1.example.test", 403)]
    public async Task Request_OnLoopback_IsRefusedUnderAForeignName(string host, int status)
    {
        _served.Client.DefaultRequestHeaders.Host = host;

        using var response = await _served.Client.GetAsync("/results", Token);

        Assert.Equal(status, (int)response.StatusCode);
    }

    [Fact]
    public void Start_PortInUse_SaysSo()
    {
        var error = Assert.Throws<RunException>(() => new Served(_served.Url.Port));

        Assert.Contains($"127.0.0.1:{_served.Url.Port}: the port is in use", error.Message);
    }

    [Fact]
    public async Task Results_AfterUpdates_AreTheLatestInFirstSeenOrder()
    {
        _served.Board.Publish(Result("b", 1));
        _served.Board.Publish(Result(AwkwardKey, 2));
        _served.Board.Publish(Result("b", 3));

        Assert.Equal([("b", 3), (AwkwardKey, 2)], await Read("/results"));
        Assert.Equal([(AwkwardKey, 2)], await Read($"/results?series={Uri.EscapeDataString(AwkwardKey)}"));

        async Task<(string, int)[]> Read(string path) =>
            [.. JsonElement.Parse(await _served.Get(path))
                .EnumerateArray().Select(r => (r.GetProperty("series").GetString(), r.GetProperty("estimate").GetInt32()))];
    }

    [Fact]
    public async Task Publish_WhileClientsAreStuck_GoesOnAndOthersAreServed()
    {
        // The metrics of 20,000 series are some 14 MB, far more than the sockets hold, so that reply is blocked half written.
        Enumerable.Range(0, 20_000).ToList().ForEach(i => _served.Board.Publish(Result($"series {i}")));
        using var scraper = await NeverReading("/metrics");
        using var page = await NeverReading("/events?width=2000");

        await Task.Run(() => Enumerable.Range(1, 50_000).ToList().ForEach(i => _served.Board.Publish(Result("series 0", i))), Token)
            .WaitAsync(Wait.Patience, Token);

        using var events = await Events("?series=series%200");
        Assert.Contains("50,000.0", await events.ReadLineAsync(Token));
        await Task.Run(_served.Stop, Token).WaitAsync(Wait.Patience, Token);
    }

    [Fact]
    public async Task Events_WhenTheRunEnds_FinishWithItsLastResults()
    {
        using var events = await Events();
        Assert.Contains("\"ended\":false", await events.ReadLineAsync(Token));

        _served.Board.Publish(Result("last"));
        _served.Stop();

        var last = (await events.ReadToEndAsync(Token)).Split("\n\n", StringSplitOptions.RemoveEmptyEntries)[^1];
        Assert.Contains("\"ended\":true", last);
        Assert.Contains("<bdi>last</bdi>", last);
    }

    [Fact]
    public async Task Events_PastTheCapOnPages_AreRefusedWhileScrapesGoOn()
    {
        var pages = await Task.WhenAll(Enumerable.Range(0, EventStreams.MaxViewers).Select(_ => Events()));

        using var refused = await _served.Client.GetAsync("/events", HttpCompletionOption.ResponseHeadersRead, Token);

        Assert.Equal(HttpStatusCode.ServiceUnavailable, refused.StatusCode);
        Assert.Contains("regen_series 0", await _served.Get("/metrics"));
        _served.Stop();
        Array.ForEach(pages, page => page.Dispose());
    }

    [Fact]
    public async Task Readyz_WhileAPartIsStuck_Is503WithTheReasonAndHealthzStaysOk()
    {
        _served.Board.Health.Report(RunPart.Checkpoints, "The disk is full.");

        using var stuck = await _served.Client.GetAsync("/readyz", Token);

        Assert.Equal((HttpStatusCode.ServiceUnavailable, "The disk is full.\n"),
            (stuck.StatusCode, await stuck.Content.ReadAsStringAsync(Token)));
        Assert.Equal("ok\n", await _served.Get("/healthz"));
        _served.Board.Health.Report(RunPart.Checkpoints, null);
        Assert.Equal("ok\n", await _served.Get("/readyz"));
    }

    [Theory]
    [InlineData("")]
    [InlineData("GET /metr")]
    public async Task Metrics_PastTheCapOnSilentConnections_AreServedAndAnOpenPageIsKept(string said)
    {
        using var events = await Events();
        List<Socket> silent = [];
        for (var i = 0; i < 300; i++)
        {
            silent.Add(new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp));
            await silent[i].ConnectAsync(IPAddress.Loopback, _served.Url.Port, Token);
            await silent[i].SendAsync(System.Text.Encoding.ASCII.GetBytes(said), Token);
        }

        Assert.Contains("regen_series 0", await _served.Get("/metrics"));

        // A socket reads as ready once the server has closed it.
        Assert.True(silent[^1].Poll(Wait.Patience, SelectMode.SelectRead));
        _served.Board.Publish(Result("last"));
        _served.Stop();
        Assert.Contains("<bdi>last</bdi>", await events.ReadToEndAsync(Token));
        silent.ForEach(socket => socket.Dispose());
    }

    [Fact]
    public async Task Healthz_WhileEveryConnectionIsStuckInAReply_AnswersAndAnOpenPageIsKept()
    {
        // The metrics of these 200 series are some 10 MB, far more than the sockets hold, so each reply is blocked half written.
        Enumerable.Range(0, 200).ToList().ForEach(i => _served.Board.Publish(Result($"{i} {new string('x', 4000)}")));
        using var events = await Events("?series=last");
        List<Socket> stuck = [];
        while (stuck.Count < ConnectionCap.Most)
        {
            stuck.Add(await NeverReading("/metrics"));
        }

        var answers = await Task.WhenAll(Enumerable.Range(0, 4).Select(_ => _served.Get("/healthz")));

        Assert.All(answers, answer => Assert.Equal("ok\n", answer));
        stuck.ForEach(socket => socket.Dispose());
        _served.Board.Publish(Result("last"));
        _served.Stop();
        Assert.Contains("<bdi>last</bdi>", await events.ReadToEndAsync(Token));
    }

    private async Task<StreamReader> Events(string query = "") => new(await _served.Client.GetStreamAsync("/events" + query, Token));

    private async Task<Socket> NeverReading(string path)
    {
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp) { ReceiveBufferSize = 1024 };
        await socket.ConnectAsync(IPAddress.Loopback, _served.Url.Port, Token);
        await socket.SendAsync(System.Text.Encoding.ASCII.GetBytes($"GET {path} HTTP/1.1\r\nHost: localhost\r\n\r\n"), Token);
        await socket.ReceiveAsync(new byte[1], Token);
        return socket;
    }
}
