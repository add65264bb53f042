using System.Diagnostics;
using System.Reactive.Linq;
using System.Security.Cryptography;
using Regen;
using Regen.Streaming;

// Load-tests two variants of a small server on loopback, until there is a verdict. The candidate does half as much work again.
WebApplicationBuilder builder = WebApplication.CreateSlimBuilder();
builder.Logging.ClearProviders();
await using WebApplication server = builder.Build();
server.MapGet("/baseline", () => Work(rounds: 2_000));
server.MapGet("/candidate", () => Work(rounds: 3_000));
server.Urls.Add("http://127.0.0.1:0");
await server.StartAsync();
using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri(server.Urls.First()) };

// Each request goes to a side by chance, so whatever else the machine does slows both, and drops out of the comparison.
IObservable<(string Side, double Milliseconds)> requests = Observable.Create<(string, double)>(async (observer, stop) =>
{
    for (long start = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(start) < TimeSpan.FromSeconds(30);)
    {
        string side = Random.Shared.Next(2) == 0 ? "baseline" : "candidate";
        long sent = Stopwatch.GetTimestamp();
        await client.GetStringAsync(side, stop);
        observer.OnNext((side, Stopwatch.GetElapsedTime(sent).TotalMilliseconds));
    }
});

var options = new MonitorOptions { Refresh = Refresh.Every(TimeSpan.FromMilliseconds(500)) };
Comparison last = await requests
    .CompareBy(request => request.Side, "baseline", request => request.Milliseconds, options)
    .Do(comparison => Console.WriteLine($"{comparison.Candidate.Observations,6:N0} requests: {comparison}"))
    .TakeUntil(comparison => comparison.Verdict != ComparisonVerdict.Unsure);

Console.WriteLine(last.Explanation);

static string Work(int rounds) => Convert.ToHexString(Rfc2898DeriveBytes.Pbkdf2("load"u8, "test"u8, rounds, HashAlgorithmName.SHA256, 8));
