using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace Regen.Streaming;

/// <summary>Adds an <see cref="IntervalPipeline"/> to a .NET host.</summary>
/// <remarks>
/// The pipeline is a singleton that starts and stops with the host. It publishes on the meter <c>Regen.Streaming</c>
/// and logs under that name. It uses the host's <see cref="TimeProvider"/> and <see cref="ICheckpointStore"/>, if
/// they are registered. Nobody has to read its results: only the latest unread ones are kept.
/// A host has one pipeline, and several calls add up: their instruments, statistics and rules are joined.
/// </remarks>
public static class RegenServiceCollectionExtensions
{
    /// <summary>Adds a pipeline with no instruments, for objectives on endpoints and for what the application writes to it.</summary>
    public static IServiceCollection AddRegen(this IServiceCollection services) => services.AddRegen(_ => { });

    /// <summary>
    /// Adds the pipeline, or changes the one that other calls add. <paramref name="configure"/> runs once, when the pipeline is made.
    /// An option that is not valid then stops the host from starting, with an <see cref="ArgumentException"/>.
    /// </summary>
    public static IServiceCollection AddRegen(this IServiceCollection services, Action<RegenOptions> configure)
    {
        ArgumentNullException.ThrowIfNull(services);
        ArgumentNullException.ThrowIfNull(configure);
        return AddPipeline(services).AddSingleton(configure);
    }

    /// <summary>Adds the pipeline that a configuration section describes.</summary>
    /// <exception cref="ArgumentException">
    /// The section is missing, or a setting is unknown or not valid. The message lists them all.
    /// </exception>
    public static IServiceCollection AddRegen(this IServiceCollection services, IConfiguration configuration)
    {
        ArgumentNullException.ThrowIfNull(services);
        ArgumentNullException.ThrowIfNull(configuration);
        return configuration is IConfigurationSection section && !section.Exists()
            ? throw new ArgumentException($"The configuration has no section '{section.Path}'.", nameof(configuration))
            : Add(services, SettingsReader.Read(configuration).Validated());
    }

    /// <summary>Adds a pipeline that listens to the instruments. The application may write to it as well.</summary>
    /// <exception cref="ArgumentException">An option or an instrument is not valid.</exception>
    public static IServiceCollection AddRegen(
        this IServiceCollection services, MonitorOptions options, params InstrumentSource[] instruments)
    {
        ArgumentNullException.ThrowIfNull(services);
        ArgumentNullException.ThrowIfNull(options);
        ArgumentNullException.ThrowIfNull(instruments);
        return Add(services, new RegenSettings(options, [.. instruments]).Validated());
    }

    private static IServiceCollection Add(IServiceCollection services, RegenSettings settings) =>
        AddPipeline(services).AddSingleton(settings);

    private static IServiceCollection AddPipeline(IServiceCollection services)
    {
        if (services.Any(service => service.ServiceType == typeof(RegenService)))
        {
            return services;
        }

        // Objectives need middleware. It is found by name, so that one call serves a web app and a worker needs no ASP.NET Core.
        if (Type.GetType("Regen.AspNetCore.Objectives.ObjectiveServices, Regen.AspNetCore") is { } type)
        {
            ((IHostExtension?)Activator.CreateInstance(type))?.AddTo(services);
        }

        return services
            .AddSingleton(provider => new RegenService(
                RegenSettings.Sum(provider.GetServices<RegenSettings>(), provider.GetServices<Action<RegenOptions>>()), provider))
            .AddSingleton(provider => provider.GetRequiredService<RegenService>().Pipeline)
            .AddHostedService(provider => provider.GetRequiredService<RegenService>());
    }
}
