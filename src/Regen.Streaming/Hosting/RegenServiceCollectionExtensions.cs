using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace Regen.Streaming;

/// <summary>Adds an <see cref="IntervalPipeline"/> to a .NET host.</summary>
/// <remarks>
/// The pipeline is a singleton that starts and stops with the host. It publishes on the meter <c>Regen.Streaming</c>
/// and logs under that name. It uses the host's <see cref="TimeProvider"/> and <see cref="ICheckpointStore"/>, if
/// they are registered. Nobody has to read its results: only the latest unread ones are kept.
/// </remarks>
public static class RegenServiceCollectionExtensions
{
    /// <summary>Adds the pipeline that a configuration section describes.</summary>
    /// <exception cref="ArgumentException">
    /// The section is missing, or a setting is unknown or not valid. The message lists them all.
    /// </exception>
    /// <exception cref="InvalidOperationException">The host already has a pipeline.</exception>
    public static IServiceCollection AddRegen(this IServiceCollection services, IConfiguration configuration)
    {
        ArgumentNullException.ThrowIfNull(services);
        ArgumentNullException.ThrowIfNull(configuration);
        return configuration is IConfigurationSection section && !section.Exists()
            ? throw new ArgumentException($"The configuration has no section '{section.Path}'.", nameof(configuration))
            : Add(services, SettingsReader.Read(configuration));
    }

    /// <summary>Adds a pipeline that listens to the instruments. The application may write to it as well.</summary>
    /// <exception cref="ArgumentException">An option or an instrument is not valid.</exception>
    /// <exception cref="InvalidOperationException">The host already has a pipeline.</exception>
    public static IServiceCollection AddRegen(
        this IServiceCollection services, MonitorOptions options, params InstrumentSource[] instruments)
    {
        ArgumentNullException.ThrowIfNull(services);
        ArgumentNullException.ThrowIfNull(options);
        ArgumentNullException.ThrowIfNull(instruments);
        options.Validate();
        foreach (InstrumentSource instrument in instruments)
        {
            ArgumentNullException.ThrowIfNull(instrument, nameof(instruments));
            instrument.Validate(options);
        }

        return Add(services, new RegenSettings(options, [.. instruments]));
    }

    private static IServiceCollection Add(IServiceCollection services, RegenSettings settings)
    {
        new PipelineOptions { Capacity = settings.Capacity }.Validate();
        if (services.Any(service => service.ServiceType == typeof(RegenService)))
        {
            throw new InvalidOperationException("AddRegen has already been called. List every instrument in one call.");
        }

        // Two sources that can give the same key would put each measurement into its series twice.
        if (settings.Instruments.GroupBy(source => source.SeriesName).FirstOrDefault(Overlap) is { } repeated)
        {
            throw new ArgumentException(
                $"The instrument '{repeated.Key}' is listed twice with the same tags. Give one of them a Series name.");
        }

        if (settings.Instruments.GroupBy(source => source.SeriesName).FirstOrDefault(same => !same.All(same.First().HasOptionsOf)) is { } clash)
        {
            throw InstrumentSource.Clash(clash.Key);
        }

        return services
            .AddSingleton(provider => new RegenService(settings, provider))
            .AddSingleton(provider => provider.GetRequiredService<RegenService>().Pipeline)
            .AddHostedService(provider => provider.GetRequiredService<RegenService>());
    }

    private static bool Overlap(IEnumerable<InstrumentSource> sources) =>
        sources.CountBy(source => (source.Meter, string.Join('\n', source.Tags))).Any(group => group.Value > 1);
}
