using Microsoft.Extensions.Logging;

namespace Regen.Streaming;

/// <summary>Everything that the library logs. The event ids are documented, and do not change.</summary>
internal static partial class Log
{
    [LoggerMessage(1, LogLevel.Warning, "Alert {Rule} is firing for {Series}: {Reason} (incident {Id})")]
    public static partial void AlertFired(this ILogger logger, string rule, string series, string reason, string id);

    [LoggerMessage(2, LogLevel.Information, "Alert {Rule} has cleared for {Series}: {Reason} (incident {Id})")]
    public static partial void AlertCleared(this ILogger logger, string rule, string series, string reason, string id);

    [LoggerMessage(3, LogLevel.Debug, "{Result}")]
    public static partial void Result(this ILogger logger, IntervalEstimate result);

    [LoggerMessage(4, LogLevel.Information, "Listening to {Instrument} of meter {Meter}")]
    public static partial void Listening(this ILogger logger, string instrument, string meter);

    [LoggerMessage(
        5, LogLevel.Warning, "{Instrument} of meter {Meter} is a counter, and is ignored. Intervals need a histogram or a gauge")]
    public static partial void UnsuitableInstrument(this ILogger logger, string instrument, string meter);

    [LoggerMessage(6, LogLevel.Warning, "No instrument called {Instrument} has been created so far. Check its name and meter")]
    public static partial void InstrumentMissing(this ILogger logger, string instrument);

    [LoggerMessage(7, LogLevel.Warning, "Reading {Instrument} failed")]
    public static partial void PollFailed(this ILogger logger, Exception error, string instrument);

    [LoggerMessage(8, LogLevel.Warning, "{Count} observations were dropped because the pipeline was full. Raise Capacity")]
    public static partial void Dropped(this ILogger logger, long count);

    [LoggerMessage(9, LogLevel.Warning,
        "{Count} observations with new keys were refused. Key by fewer tags, set ExpireAfter or raise MaxSeries or MaxMemory")]
    public static partial void Refused(this ILogger logger, long count);

    [LoggerMessage(10, LogLevel.Warning, "A checkpoint could not be saved, and will be tried again")]
    public static partial void CheckpointFailed(this ILogger logger, Exception error);

    [LoggerMessage(11, LogLevel.Error, "The interval pipeline has stopped")]
    public static partial void PipelineFailed(this ILogger logger, Exception error);

    [LoggerMessage(12, LogLevel.Warning, "A series takes no more observations, and the others carry on. {Reason}")]
    public static partial void SeriesStopped(this ILogger logger, string reason);

    [LoggerMessage(13, LogLevel.Warning, "{Series} has changed level, as found at value {Seen}: {Reason}")]
    public static partial void Changed(this ILogger logger, string series, long seen, string reason);

    [LoggerMessage(EventId = 20, Message = "{Message}")]
    public static partial void Said(this ILogger logger, LogLevel level, string message);
}
