using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Regen.AspNetCore;

namespace Microsoft.Extensions.DependencyInjection;

/// <summary>Adds a pipeline's alerts to an app's health checks.</summary>
public static class RegenHealthChecksBuilderExtensions
{
    /// <summary>
    /// Adds a check that fails while an alert of the app's pipeline is firing, or the pipeline is stuck or has stopped.
    /// Requests to health checks then do not become series.
    /// </summary>
    /// <param name="builder">What <c>AddHealthChecks</c> returned.</param>
    /// <param name="name">The check's name.</param>
    /// <param name="failureStatus">
    /// What it reports when it fails. A probe still gets 200 for the default, since taking a slow app out of service slows the rest.
    /// </param>
    /// <param name="tags">The tags by which an endpoint may choose its checks.</param>
    public static IHealthChecksBuilder AddRegen(
        this IHealthChecksBuilder builder,
        string name = "regen",
        HealthStatus failureStatus = HealthStatus.Degraded,
        IEnumerable<string>? tags = null)
    {
        ArgumentNullException.ThrowIfNull(builder);
        builder.Services.AddHttpContextAccessor().TryAddEnumerable(ServiceDescriptor.Singleton<IStartupFilter, Probes.AtStartup>());
        return builder.Add(new HealthCheckRegistration(
            name,
            services => new AlertCheck(services.GetPipeline(), services.GetRequiredService<IHttpContextAccessor>()),
            failureStatus,
            tags));
    }
}
