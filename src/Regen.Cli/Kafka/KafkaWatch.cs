using Confluent.Kafka;
using Regen.Connectors.Kafka;
using Regen.Streaming;

namespace Regen.Cli.Kafka;

/// <summary>What <c>watch</c> is to do on Kafka.</summary>
internal sealed class KafkaWatch(string title, Action<RunContext> run)
{
    /// <summary>What is being watched, for the live page.</summary>
    public string Title => title;

    public static KafkaWatch OfRecords(KafkaOptions options, RecordFormat format) =>
        new(string.Join(", ", options.Topics), context => TopicMonitor.Run(options, format, context));

    public static KafkaWatch OfLag(KafkaOptions options, LagOptions lag) =>
        new($"Lag of {string.Join(", ", lag.Groups)}", context => LagMonitor.Run(options, lag, context));

    public void Run(RunContext context)
    {
        try
        {
            run(context);
        }
        catch (KafkaException e)
        {
            throw new RunException(e.Error.Reason, e);
        }
    }
}
