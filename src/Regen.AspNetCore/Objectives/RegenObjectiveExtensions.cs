using Microsoft.Extensions.DependencyInjection;
using Regen.AspNetCore;
using Regen.AspNetCore.Objectives;
using Regen.Streaming;

namespace Microsoft.AspNetCore.Builder;

/// <summary>States objectives for an endpoint or a group of routes.</summary>
public static class RegenObjectiveExtensions
{
    /// <summary>
    /// States what must be true of the endpoint, or of each endpoint of the group, such as <c>p95&lt;200ms</c> and <c>errors&lt;1%</c>.
    /// See <see cref="ObjectivesAttribute"/>. The app must call <c>AddRegen</c>.
    /// </summary>
    /// <exception cref="FormatException">An objective is not valid.</exception>
    public static TBuilder WithObjectives<TBuilder>(this TBuilder builder, params string[] objectives)
        where TBuilder : IEndpointConventionBuilder => With(builder, new(objectives));

    /// <summary>
    /// Says which replies count as errors in objectives, such as <c>status&gt;=400</c>. By default, those from 500 up do.
    /// </summary>
    /// <exception cref="FormatException">The text is not a condition on <c>status</c>.</exception>
    public static TBuilder WithErrors<TBuilder>(this TBuilder builder, string condition)
        where TBuilder : IEndpointConventionBuilder
    {
        ArgumentNullException.ThrowIfNull(condition);
        return With(builder, new() { Errors = condition });
    }

    private static TBuilder With<TBuilder>(TBuilder builder, ObjectivesAttribute stated)
        where TBuilder : IEndpointConventionBuilder
    {
        ArgumentNullException.ThrowIfNull(builder);
        EndpointObjectives.Check(stated);
        builder.Add(endpoint =>
        {
            // Without a pipeline nothing would watch the endpoint, and it would look healthy for good.
            if (endpoint.ApplicationServices.GetService<IServiceProviderIsService>()?.IsService(typeof(IntervalPipeline)) == false)
            {
                throw new InvalidOperationException($"'{endpoint.DisplayName}' has objectives, so call builder.Services.AddRegen().");
            }

            endpoint.Metadata.Add(stated);
        });
        return builder;
    }
}
