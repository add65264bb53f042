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

    /// <summary>Subjects that are soft-deleted, and so are shown only to a request that asks for those too.</summary>
    public HashSet<string> Deleted { get; } = [];

    /// <summary>Whether all schemas are in a context of their own, where an id is found only together with its subject.</summary>
    public bool HasContext { get; set; }

    /// <summary>How many more requests for an id to answer as a replica that is behind would.</summary>
    public int TimesUnknown { get; set; }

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
        if (request.Path == "/token")
        {
            await response.WriteAsync("""{"access_token":"issued","token_type":"Bearer","expires_in":3600}""");
            return;
        }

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
            ("GET", ["schemas", "ids", _]) when TimesUnknown > 0 && TimesUnknown-- > 0 => null,
            ("GET", ["schemas", "ids", var id]) =>
                Find("id", id) is { } found && (!HasContext || request.Query["subject"] == found["subject"].ToString()) ? found : null,
            ("GET", ["subjects", var subject, ..]) when Deleted.Contains(subject) && request.Query["deleted"] is not ["true" or "True"] =>
                null,
            ("GET", ["subjects", var subject, "versions", "1"]) => Find("subject", subject),
            _ => null,
        };
        response.StatusCode = reply is null ? 404 : 200;
        var code = request.Path.StartsWithSegments("/subjects") ? 40401 : 40403;
        await response.WriteAsync(reply?.ToJsonString() ?? $$"""{"error_code":{{code}},"message":"Not found"}""");
    }
}
