// Puts intervals on an ASP.NET Core app's request durations, route by route. The settings are in appsettings.json.
// It listens on loopback, sends itself requests for a few seconds and ends; with --stay it serves until Ctrl+C.
using Regen;
using Regen.Streaming;

WebApplicationBuilder builder = WebApplication.CreateBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
builder.WebHost.UseUrls("http://127.0.0.1:0");

builder.Services.AddRegen(builder.Configuration.GetSection("Regen"));

await using WebApplication app = builder.Build();
app.MapGet("/quick", () => Task.Delay(Random.Shared.Next(0, 4)));
app.MapGet("/slow", () => Task.Delay(Random.Shared.Next(5, 40)));
app.MapGet("/intervals", (IntervalPipeline pipeline) => string.Join('\n', pipeline.Latest()));
await app.StartAsync();

var address = new Uri(app.Urls.First());
Console.WriteLine($"Sending requests to {address} for five seconds.");
using (var client = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = address })
{
    Task timeUp = Task.Delay(TimeSpan.FromSeconds(5), app.Lifetime.ApplicationStopping);
    string[] callers = ["quick", "slow", "slow", "slow"];
    await Task.WhenAll(callers.Select(async path =>
    {
        while (!timeUp.IsCompleted)
        {
            using HttpResponseMessage response = await client.GetAsync(new Uri(path, UriKind.Relative));
        }
    }));
}

if (args.Contains("--stay"))
{
    Console.WriteLine($"The latest results are at {address}intervals. Press Ctrl+C to stop.");
    await app.WaitForShutdownAsync();
}
else
{
    await app.StopAsync();
}

Console.WriteLine("Request durations, in seconds:");
foreach (IntervalEstimate result in app.Services.GetRequiredService<IntervalPipeline>().Latest())
{
    Console.WriteLine(result);
}
