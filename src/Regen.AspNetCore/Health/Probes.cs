using System.Diagnostics.Metrics;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Diagnostics.HealthChecks;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Metadata;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Regen.Streaming;

namespace Regen.AspNetCore;

/// <summary>
/// Knows the measurements of requests that only look at the app: those to our own routes and to health checks. An open page is
/// one request that lasts for hours, and would fire any rule on durations. The app's own metrics are left as they are.
/// </summary>
internal sealed class Probes
{
    private readonly EndpointDataSource? _endpoints;
    private readonly IHttpContextAccessor? _requests;
    private volatile Known? _known;

    private Probes(IServiceProvider services) =>
        (_endpoints, _requests) = (services.GetService<EndpointDataSource>(), services.GetService<IHttpContextAccessor>());

    /// <summary>The metadata of our own endpoints.</summary>
    public static object Marker { get; } = new();

    public static void KeepOutOf(IntervalPipeline pipeline, IServiceProvider services) => pipeline.IsProbe ??= new Probes(services).Made;

    /// <summary>Notes that a request ran our health check. That alone gives away <c>UseHealthChecks</c>, which has no route.</summary>
    public static void Mark(HttpContext? request) => request?.Items[Marker] = Marker;

    private static bool IsProbe(Endpoint endpoint) =>
        endpoint.Metadata.Contains(Marker) || endpoint.RequestDelegate?.Target is HealthCheckMiddleware
            || endpoint.DisplayName == "Health checks";

    private bool Made(Instrument instrument, ReadOnlySpan<KeyValuePair<string, object?>> tags)
    {
        foreach (var tag in tags)
        {
            if (tag is { Key: "http.route", Value: string route })
            {
                return Routes().Contains(route);
            }
        }

        return instrument.Name == "http.server.request.duration" && _requests?.HttpContext?.Items.ContainsKey(Marker) == true;
    }

    // The source gives the same list until its endpoints change.
    private HashSet<string> Routes()
    {
        var endpoints = _endpoints?.Endpoints ?? [];
        if (_known is not { } known || !ReferenceEquals(known.Endpoints, endpoints))
        {
            var routes = endpoints.Where(IsProbe).Select(endpoint => endpoint.Metadata.GetMetadata<IRouteDiagnosticsMetadata>()?.Route);
            _known = known = new(endpoints, [.. routes.OfType<string>().Select(route => route.Length == 0 ? "/" : route)]);
        }

        return known.Routes;
    }

    /// <summary>For an app that has the health check, but not the page.</summary>
    internal sealed class AtStartup(IServiceProvider services) : IStartupFilter
    {
        public Action<IApplicationBuilder> Configure(Action<IApplicationBuilder> next)
        {
            KeepOutOf(services.GetPipeline(), services);
            return next;
        }
    }

    private sealed record Known(IReadOnlyList<Endpoint> Endpoints, HashSet<string> Routes);
}
