using System.Net;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace Regen.Kafka.Tests;

/// <summary>The part of Schema Registry's HTTP API that serializers and readers use, on loopback.</summary>
internal sealed class StandInRegistry : IDisposable
{
    private readonly List<JsonObject> _schemas = [];
    private readonly WebApplication _server;
    private int _refused;

    public StandInRegistry()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(server => server.Listen(IPAddress.Loopback, 0));
        _server = builder.Build();
        _server.Run(Answer);
        _server.StartAsync().GetAwaiter().GetResult();
    }

    public string Url => _server.Urls.Single();

    /// <summary>What to answer every request with, in place of its proper reply.</summary>
    public HttpStatusCode? Failure { get; set; }

    /// <summary>The Authorization header that a request must have.</summary>
    public string Authorization { get; set; } = "";

    public int Refused => Volatile.Read(ref _refused);

    /// <summary>
    /// Registers a schema, and returns the frame of its records. Each reference names a subject that is also its file's name.
    /// </summary>
    public byte[] Add(string subject, string type, string schema, params string[] references) =>
    [
        0, 0, 0, 0,
        (byte)Register(subject, new JsonObject
        {
            ["schemaType"] = type,
            ["schema"] = schema,
            ["references"] = new JsonArray(
                [.. references.Select(name => new JsonObject { ["name"] = name, ["subject"] = name, ["version"] = 1 })]),
        }),
    ];

    public void Dispose() => _server.DisposeAsync().AsTask().GetAwaiter().GetResult();

    private int Register(string subject, JsonObject schema)
    {
        lock (_schemas)
        {
            _schemas.Add(schema);
            (schema["id"], schema["subject"], schema["version"]) = (_schemas.Count, subject, 1);
            return _schemas.Count;
        }
    }

    private JsonObject Find(string field, string value)
    {
        lock (_schemas)
        {
            return _schemas.Find(schema => schema[field].ToString() == value);
        }
    }

    private async Task Answer(HttpContext context)
    {
        var (request, response) = (context.Request, context.Response);
        response.ContentType = "application/vnd.schemaregistry.v1+json";
        if ((Failure ?? (request.Headers.Authorization.ToString() == Authorization ? null : HttpStatusCode.Unauthorized)) is { } failure)
        {
            Interlocked.Increment(ref _refused);
            response.StatusCode = (int)failure;
            await response.WriteAsync($$"""{"error_code":{{(int)failure}},"message":"{{failure}}"}""");
            return;
        }

        var reply = (request.Method, request.Path.Value.Split('/', StringSplitOptions.RemoveEmptyEntries)) switch
        {
            ("POST", ["subjects", var subject, "versions"]) =>
                new JsonObject { ["id"] = Register(subject, (await JsonNode.ParseAsync(request.Body)).AsObject()) },
            ("GET", ["schemas", "ids", var id]) => Find("id", id),
            ("GET", ["subjects", var subject, "versions", "1"]) => Find("subject", subject),
            _ => null,
        };
        response.StatusCode = reply is null ? 404 : 200;
        await response.WriteAsync(reply?.ToJsonString() ?? """{"error_code":40403,"message":"Schema not found"}""");
    }
}
