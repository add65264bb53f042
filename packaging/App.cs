// The install check builds this in a new web project that refers to the Regen.AspNetCore package alone.
using Regen.Streaming;

WebApplicationBuilder builder = WebApplication.CreateBuilder();
builder.WebHost.UseUrls("http://127.0.0.1:0");
builder.Logging.SetMinimumLevel(LogLevel.Warning);
builder.Services.AddRegen(new MonitorOptions());
builder.Services.AddHealthChecks().AddRegen();
await using WebApplication app = builder.Build();
app.MapRegen("/regen");
await app.StartAsync();

IntervalPipeline pipeline = app.Services.GetRequiredService<IntervalPipeline>();
await pipeline.WriteAsync("wait", 1);
await pipeline.CompleteAsync();

using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri(app.Urls.First()) };
await client.GetStringAsync("regen/");
string metrics = await client.GetStringAsync("regen/metrics");
Console.WriteLine(metrics.Split('\n').Single(line => line.StartsWith("regen_series ", StringComparison.Ordinal)));
await app.StopAsync();
