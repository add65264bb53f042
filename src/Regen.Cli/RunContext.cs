using Regen.Streaming;

namespace Regen.Cli;

/// <summary>What a command hands to its source of observations: a file, a pipe or Kafka.</summary>
/// <param name="Monitor">What to estimate, and when.</param>
/// <param name="Sink">Where results go. Safe from any thread.</param>
/// <param name="Health">The counts that the source keeps up to date.</param>
/// <param name="Shell">The clock, and the way to say things to the user.</param>
/// <param name="Stop">Asks the source to publish its last results, save its state and return.</param>
internal sealed record RunContext(MonitorOptions Monitor, IResultSink Sink, RunHealth Health, Shell Shell, CancellationToken Stop);
