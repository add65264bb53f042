using System.Diagnostics;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Regen.AspNetCore;
using Regen.AspNetCore.Objectives;
using Regen.Measuring;
using Regen.Streaming;

namespace Regen.Benchmarks;

internal static class ObjectiveBenchmarks
{
    // A round is smaller than the pipeline, since a dropped request would be cheaper. The table says how many were dropped even so.
    private const int Requests = 10_000;
    private const int Rounds = 301;

    [Run("objectives", "What objectives on an endpoint cost the thread that serves a request")]
    public static async Task Run()
    {
        await using var pipeline = new IntervalPipeline(new MonitorOptions());
        using var middleware = new ObjectiveMiddleware(pipeline);
        var endpoint = new Endpoint(_ => Task.CompletedTask, new(new ObjectivesAttribute("p95<200ms", "errors<1%")), "/pay");
        Task unfinished = new TaskCompletionSource().Task;
        Table.Header("Handler", "Bare, ns", "With objectives, ns", "Bytes allocated", "Dropped");
        foreach ((string name, Task handler) in new[] { ("Ends at once", Task.CompletedTask), ("Ends later", unfinished) })
        {
            Task App(HttpContext context)
            {
                context.SetEndpoint(endpoint);
                return handler;
            }

            (double bare, _) = await Cost(App);
            (double timed, double bytes) = await Cost(middleware.Around(App, [endpoint]));
            Table.Row(name, $"{bare:0}", $"{timed:0}", $"{bytes:0.##}", $"{pipeline.Dropped}");
        }
    }

    private static async Task<(double Nanoseconds, double Bytes)> Cost(RequestDelegate app)
    {
        var server = new Server();
        var context = new DefaultHttpContext();
        context.Features.Set<IHttpResponseFeature>(server);
        context.Features.Set<IEndpointFeature>(server);
        List<(double Nanoseconds, double Bytes)> rounds = [];
        for (int round = 0; round < Rounds; round++)
        {
            (long bytes, long start) = (GC.GetAllocatedBytesForCurrentThread(), Stopwatch.GetTimestamp());
            for (int request = 0; request < Requests; request++)
            {
                _ = app(context);
                server.Complete();
            }

            double elapsed = Stopwatch.GetElapsedTime(start).TotalNanoseconds;
            rounds.Add((elapsed / Requests, (double)(GC.GetAllocatedBytesForCurrentThread() - bytes) / Requests));
            await Task.Delay(20);
        }

        return rounds.Order().ElementAt(Rounds / 2);
    }

    /// <summary>The parts of a server that the middleware uses. Like Kestrel's, they are kept from one request to the next.</summary>
    private sealed class Server : HttpResponseFeature, IEndpointFeature
    {
        private (Func<object, Task> Callback, object State)? _onCompleted;

        public Endpoint? Endpoint { get; set; }

        public override void OnCompleted(Func<object, Task> callback, object state) => _onCompleted = (callback, state);

        public void Complete()
        {
            _ = _onCompleted?.Callback(_onCompleted.Value.State);
            (_onCompleted, Endpoint) = (null, null);
        }
    }
}
