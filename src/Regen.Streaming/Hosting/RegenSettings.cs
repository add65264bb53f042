namespace Regen.Streaming;

/// <summary>What a host was asked to monitor, from code or from configuration.</summary>
internal sealed record RegenSettings(MonitorOptions Monitor, IReadOnlyList<InstrumentSource> Instruments, int Capacity = PipelineOptions.DefaultCapacity);
