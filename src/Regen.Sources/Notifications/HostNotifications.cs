using System.Diagnostics.CodeAnalysis;
using Regen.Streaming;

namespace Regen.Connectors.Notifications;

[SuppressMessage("Performance", "CA1812", Justification = "A host finds it by its name.")]
internal sealed class HostNotifications : IHostNotifications
{
    public void Start(IntervalPipeline pipeline, NotificationOptions options) => pipeline.Notify(options);
}
