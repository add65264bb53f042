using Confluent.Kafka;
using Regen.Cli.Terminal;
using Regen.Connectors;
using Regen.Connectors.Kafka;
using Regen.Streaming;

namespace Regen.Cli.Kafka;

/// <summary>Runs <c>watch</c> on Kafka: joins the connector to the tool's sinks, messages and health counts.</summary>
internal sealed class KafkaWatch
{
    private readonly Action<RunContext, IKafkaListener> _run;

    private KafkaWatch(string title, Action<RunContext, IKafkaListener> run) => (Title, _run) = (title, run);

    /// <summary>What is being watched, for the live page.</summary>
    public string Title { get; }

    public static KafkaWatch OfRecords(KafkaOptions options, RecordFormat format) =>
        new(string.Join(", ", options.Topics), (context, listener) => TopicMonitor.Run(options, format, context.Monitor, listener, context.Shell.Clock, context.Stop));

    public static KafkaWatch OfLag(KafkaOptions options, string group, TimeSpan poll, string? checkpoint) => new($"Lag of {group}", (context, listener) =>
    {
        using var file = checkpoint is null ? null : new CheckpointFile(checkpoint);
        LagMonitor.Run(options, new LagOptions(group, poll, file), context.Monitor, listener, context.Shell.Clock, context.Stop);
    });

    public void Run(RunContext context)
    {
        try
        {
            _run(context, new Listener(context));
        }
        catch (KafkaException e)
        {
            throw new RunException(e.Error.Reason, e);
        }
    }

    private sealed class Listener(RunContext context) : IKafkaListener
    {
        public void Publish(SeriesResult result) => context.Sink.Publish(result);

        public void Remove(string series, string? topic, int? partition) => context.Sink.Remove(series, topic, partition);

        public void Flush() => context.Sink.Flush();

        public void Note(string message) => context.Shell.Note($"regen: {TerminalText.Safe(message)}");

        public void Warn(string message) => context.Shell.Warn(TerminalText.Safe(message));

        public void Count(KafkaCounts counts)
        {
            var health = context.Health;
            health.Observations.Set(counts.Observations);
            health.Skipped.Set(counts.Missing + counts.Tombstones + counts.Unreadable);
            health.RefusedKeys.Set(counts.RefusedKeys);
            health.Series.Set(counts.Series);
            health.Checkpoints.Set(counts.Checkpoints);
            health.CheckpointFailures.Set(counts.CheckpointFailures);
        }
    }
}
