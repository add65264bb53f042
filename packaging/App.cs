// The install check compiles this with Native AOT, in a new web project that refers to the Regen.AspNetCore package alone.
using Regen.Streaming;

WebApplicationBuilder builder = WebApplication.CreateSlimBuilder();
builder.WebHost.UseUrls("http://127.0.0.1:0");
builder.Logging.SetMinimumLevel(LogLevel.Warning);
builder.Configuration.AddInMemoryCollection(new Dictionary<string, string?>
{
    ["Regen:Refresh"] = "100ms",
    ["Regen:Instruments:0:Name"] = "http.server.request.duration",
    ["Regen:Instruments:0:Window"] = "1h",
});
builder.Services.AddRegen(builder.Configuration.GetSection("Regen"));
builder.Services.AddHealthChecks().AddRegen();
await using WebApplication app = builder.Build();
app.MapRegen("/regen");
app.MapHealthChecks("/health");
app.MapGet("/pay", () => "paid").WithObjectives("p95<1s", "errors<1%");
await app.StartAsync();

using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri(app.Urls.First()) };
using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(1));
for (int request = 0; request < 3000; request++)
{
    await client.GetStringAsync("pay");
}

while (!(await client.GetStringAsync("regen/results", patience.Token)).Contains("GET /pay"))
{
    await Task.Delay(50);
}

foreach (string route in new[] { "health", "regen/", "regen/metrics", "regen/incidents", "regen/healthz", "regen/readyz" })
{
    await client.GetStringAsync(route);
}

// The page's stream of events never ends, so it is read until it has shown the endpoint and a chart.
using (var events = new StreamReader(await client.GetStreamAsync("regen/events")))
{
    string seen = "";
    while (!seen.Contains("pay") || !seen.Contains("<svg"))
    {
        await client.GetStringAsync("pay");
        seen += await events.ReadLineAsync(patience.Token) ?? throw new EndOfStreamException("The stream of events ended.");
    }
}

Console.WriteLine("Every route answered.");
await app.StopAsync();
