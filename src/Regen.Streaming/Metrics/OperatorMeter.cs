using System.Diagnostics.Metrics;

namespace Regen.Streaming;

/// <summary>What the Rx operators count. They have no object to hang a counter on, so the whole process shares one meter.</summary>
internal static class OperatorMeter
{
    private static readonly Meter Meter = new(PipelineMeter.Name);

    public static Counter<long> Refused { get; } = Meter.CreateCounter<long>(
        PipelineMeter.Refused, PipelineMeter.ObservationUnit, PipelineMeter.RefusedDescription);
}
