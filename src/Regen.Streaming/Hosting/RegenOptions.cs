namespace Regen.Streaming;

/// <summary>
/// What a host monitors. Each <c>AddRegen(options => ...)</c> gets the same instance in turn, so a library can add its own instrument.
/// It starts from what the other overloads of <c>AddRegen</c> were given.
/// </summary>
public sealed class RegenOptions
{
    /// <summary>The statistics, rules and limits of the pipeline.</summary>
    public MonitorOptions Monitor { get; set; } = new();

    /// <summary>The instruments to listen to. One that is listed twice in the same way is heard once.</summary>
    public IList<InstrumentSource> Instruments { get; } = [];

    /// <summary>Whom to tell of alerts. The application needs the package Regen.Sources for that.</summary>
    public NotificationOptions Notifications { get; set; } = new();

    /// <summary>The most measurements that may wait for the pipeline, as in <see cref="PipelineOptions.Capacity"/>.</summary>
    public int Capacity { get; set; } = PipelineOptions.DefaultCapacity;
}
