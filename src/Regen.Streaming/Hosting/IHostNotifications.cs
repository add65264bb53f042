namespace Regen.Streaming;

/// <summary>Sends a host's notifications. It lives in Regen.Sources and is found by name, so that the settings alone turn it on.</summary>
internal interface IHostNotifications
{
    /// <exception cref="InvalidOperationException">The application does not have that package.</exception>
    static IHostNotifications Find() => Type.GetType("Regen.Connectors.Notifications.HostNotifications, Regen.Sources") is { } type
        ? (IHostNotifications)Activator.CreateInstance(type)!
        : throw new InvalidOperationException(
            "Notify, Alertmanager and OnAlert need the package Regen.Sources. Add it to the application.");

    /// <exception cref="ArgumentException">A URL or a command is not valid.</exception>
    void Start(IntervalPipeline pipeline, NotificationOptions options);
}
