using Microsoft.Extensions.Logging.Abstractions;

namespace Regen.Streaming;

/// <summary>Puts intervals on instruments that the process already has.</summary>
public static class InstrumentExtensions
{
    /// <summary>
    /// Writes each measurement of a histogram, a gauge or an observable up-down counter to the pipeline, with
    /// the instrument's unit, until the result is disposed of. If the pipeline is full, the measurement is a counted drop.
    /// </summary>
    /// <exception cref="ArgumentException">The source is not valid, or names an existing instrument of another kind.</exception>
    /// <exception cref="CheckpointException">The pipeline has series of the instrument already, with other options.</exception>
    public static IDisposable Listen(this IntervalPipeline pipeline, InstrumentSource source)
    {
        ArgumentNullException.ThrowIfNull(pipeline);
        ArgumentNullException.ThrowIfNull(source);
        source.Validate(pipeline.Run.Monitor);
        pipeline.Worker.Describe(source);
        var listener = new InstrumentListener(pipeline, source, NullLogger.Instance, scope: null);
        if (listener.Unsuitable is { } counter)
        {
            listener.Dispose();
            throw new ArgumentException(
                $"'{counter.Name}' of meter '{counter.Meter.Name}' is a counter. Intervals need a histogram or a gauge.", nameof(source));
        }

        return listener;
    }
}
