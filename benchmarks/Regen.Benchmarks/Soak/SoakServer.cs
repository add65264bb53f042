using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json;

namespace Regen.Benchmarks;

/// <summary>An event, and the monitor that sent it.</summary>
internal sealed record SoakEvent(string Monitor, string Kind, string Id, string Series, DateTimeOffset Time);

/// <summary>Serves a system's page at <c>/metrics</c> on loopback, and takes a monitor's events at <c>/NAME</c>.</summary>
internal sealed class SoakServer : IDisposable
{
    private readonly HttpListener _listener = new();
    private readonly ConcurrentQueue<SoakEvent> _events = [];
    private readonly SoakSystem _system;

    public SoakServer(SoakSystem system)
    {
        using (var free = new TcpListener(IPAddress.Loopback, 0))
        {
            free.Start();
            Url = $"http://{free.LocalEndpoint}/";
        }

        _system = system;
        _listener.Prefixes.Add(Url);
        _listener.Start();
        new Thread(Serve) { IsBackground = true }.Start();
    }

    public string Url { get; }

    public bool RefusesEvents { get; set; }

    public int Refused { get; private set; }

    public SoakEvent[] EventsOf(string monitor) => [.. _events.Where(each => each.Monitor == monitor)];

    public void Dispose() => _listener.Close();

    private void Serve()
    {
        while (_listener.IsListening)
        {
            try
            {
                Answer(_listener.GetContext());
            }
            catch (Exception e) when (e is HttpListenerException or IOException or JsonException or InvalidOperationException)
            {
                // A monitor was killed in the middle of a request, or the run is over.
            }
        }
    }

    private void Answer(HttpListenerContext context)
    {
        using HttpListenerResponse response = context.Response;
        string path = context.Request.Url!.AbsolutePath[1..];
        if (path == "metrics")
        {
            response.OutputStream.Write(Encoding.UTF8.GetBytes(_system.Page));
            return;
        }

        using var body = JsonDocument.Parse(context.Request.InputStream);
        if (RefusesEvents)
        {
            (response.StatusCode, Refused) = (503, Refused + 1);
            return;
        }

        foreach (JsonElement each in body.RootElement.GetProperty("events").EnumerateArray())
        {
            string Text(string name) => each.GetProperty(name).ToString();
            _events.Enqueue(new(path, Text("event"), Text("id"), Text("series"), each.GetProperty("time").GetDateTimeOffset()));
        }
    }
}
