// Puts intervals on an ASP.NET Core app's request durations, route by route, and objectives on some endpoints.
// The other settings are in appsettings.json.
// It listens on loopback, sends itself requests for a few seconds and ends; with --stay it goes on until Ctrl+C.
using Regen;
using Regen.AspNetCore;
using Regen.Streaming;

WebApplicationBuilder builder = WebApplication.CreateBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
builder.WebHost.UseUrls("http://127.0.0.1:0");

builder.Services.AddRegen(builder.Configuration.GetSection("Regen"));
builder.Services.AddRegen(options => options.Instruments.Add(new InstrumentSource("dotnet.process.memory.working_set")));
builder.Services.AddHealthChecks().AddRegen();

await using WebApplication app = builder.Build();
app.MapRegen("/regen");
app.MapHealthChecks("/health");
app.MapGet("/quick", () => Task.Delay(Random.Shared.Next(0, 4)));
app.MapGet("/slow", () => Task.Delay(Random.Shared.Next(5, 40)));
app.MapPost("/pay", () => Results.Ok()).WithObjectives("p95<200ms", "errors<1%");

RouteGroupBuilder orders = app.MapGroup("/orders").WithObjectives("p95<300ms", "errors<1%");
orders.MapGet("/{id}", (int id) => Results.Ok(id)).WithErrors("status>=400");
orders.MapGet("/report", [Objectives("p95<5s")] () => Results.Ok());

await app.StartAsync();

var address = new Uri(app.Urls.First());
bool stay = args.Contains("--stay");
Console.WriteLine($"The live page is at {address}regen/. Sending requests {(stay ? "until Ctrl+C" : "for five seconds")}.");
using (var client = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = address })
{
    Task timeUp = Task.Delay(stay ? Timeout.InfiniteTimeSpan : TimeSpan.FromSeconds(5), app.Lifetime.ApplicationStopping);
    string[] callers = ["quick", "slow", "slow", "slow"];
    await Task.WhenAll(callers.Select(async path =>
    {
        while (!timeUp.IsCompleted)
        {
            using HttpResponseMessage response = await client.GetAsync(new Uri(path, UriKind.Relative));
        }
    }));
    Console.WriteLine($"The app's health: {await client.GetStringAsync(new Uri("health", UriKind.Relative))}");
}

await app.StopAsync();
Console.WriteLine("Request durations:");
foreach (IntervalEstimate result in app.Services.GetRequiredService<IntervalPipeline>().Latest())
{
    Console.WriteLine(result);
}
