using System.Diagnostics.CodeAnalysis;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Regen.AspNetCore;
using Regen.AspNetCore.Live;
using Regen.Streaming;

namespace Microsoft.AspNetCore.Builder;

/// <summary>Serves a pipeline's results from an ASP.NET Core app.</summary>
public static class RegenEndpointRouteBuilderExtensions
{
    /// <summary>
    /// Serves the live page of the pipeline that <c>AddRegen</c> registered, and under it <c>results</c>, <c>metrics</c>,
    /// <c>healthz</c> and <c>readyz</c>. Requests to these, and to health checks, do not become series.
    /// </summary>
    /// <param name="endpoints">The app, or a group of its routes.</param>
    /// <param name="prefix">Where the page is, such as <c>/regen</c>.</param>
    /// <returns>All of the endpoints. They are open to whoever can reach the app, until you call <c>RequireAuthorization</c>.</returns>
    /// <exception cref="InvalidOperationException">The app has no pipeline.</exception>
    public static IEndpointConventionBuilder MapRegen(
        this IEndpointRouteBuilder endpoints, [StringSyntax("Route")] string prefix = "/regen")
    {
        ArgumentNullException.ThrowIfNull(endpoints);
        ArgumentNullException.ThrowIfNull(prefix);
        var services = endpoints.ServiceProvider;
        var pipeline = services.GetPipeline();
        var lifetime = services.GetRequiredService<IHostApplicationLifetime>();
        var (title, run) = (services.GetRequiredService<IHostEnvironment>().ApplicationName, pipeline.Run);
        var board = new Board(title, run.Monitor.Alerts, run.Health, run.Clock) { Compares = run.Monitor.By is not null };
        var routes = new Routes(board, lifetime.ApplicationStopping);
        lifetime.ApplicationStopped.Register(pipeline.Attach(board).Dispose);
        pipeline.Completion.ContinueWith(_ => board.End(), TaskScheduler.Default);
        Probes.KeepOutOf(pipeline, services);
        return routes.MapTo(endpoints, prefix);
    }

    internal static IntervalPipeline GetPipeline(this IServiceProvider services) =>
        services.GetService<IntervalPipeline>()
        ?? throw new InvalidOperationException("The app has no pipeline to show. Call builder.Services.AddRegen(...) before building it.");
}
